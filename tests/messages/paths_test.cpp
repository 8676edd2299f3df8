// What every explanation of a leak must hold, on random programs.
// DSEC_PATH_PROGRAMS sets how many programs.

#include <gtest/gtest.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/diagnostics/problems.h"
#include "tests/generator/generator.h"
#include "tests/support/project.h"
#include "tests/support/samples.h"

namespace dsec::test {
namespace {

ExprKind kindAt(const Project& project, Place place) {
  return place.expr == kNone ? ExprKind::Error
                             : project.workspace.decl(place.decl).exprs[place.expr].kind;
}

void expectWholePath(const Project& project, const Problem& problem, const Problem::Leak& leak) {
  using enum ExprKind;
  const ExprKind read = kindAt(project, leak.readAt);
  const ExprKind write = kindAt(project, leak.writeAt);
  ASSERT_TRUE(read == Deref || read == Allowed || read == Apply);
  ASSERT_TRUE(write == Assign || write == Ref || write == Spawn || write == Apply);
  ASSERT_EQ(problem.diagnostic.path().front().role, RelatedRole::Read);
  if (leak.kind == LeakKind::Termination && read != Apply) {
    ASSERT_NE(kindAt(project, leak.delayAt), Error);
  }
  if (leak.readVar) {
    ASSERT_EQ(project.workspace.levelOf(*leak.readVar), leak.read);
  }
  if (leak.writtenVar) {
    ASSERT_EQ(project.workspace.levelOf(*leak.writtenVar), leak.written);
  }
}

TEST(Paths, LeadFromAReadToAWriteAndOnlyTimingLeaksBecomeWarnings) {
  std::map<LeakKind, int> seen;
  const std::uint64_t programs = sampleSize("DSEC_PATH_PROGRAMS", 300);
  for (std::uint64_t seed = 0; seed < programs && !HasFailure(); ++seed) {
    const std::string text = generateProgram(seed, {});
    SCOPED_TRACE(text);
    const Project project(text);
    const std::vector<Problem> warned =
        problemsOf(project.workspace, project.main, Mechanism::Static, Timing::Warn);
    for (const Problem& problem : warned) {
      const auto* leak = std::get_if<Problem::Leak>(&problem.facts);
      if (leak == nullptr) continue;
      SCOPED_TRACE(problem.diagnostic.message());
      ++seen[leak->kind];
      EXPECT_EQ(problem.diagnostic.code == DiagnosticCode::TimingLeak,
                leak->kind == LeakKind::Termination);
      // A bound's `position` is compared with the thread's, and that takes no read and no write.
      const bool isOfBound = leak->kind == LeakKind::Position && leak->writeAt.expr == kNone;
      if (!isOfBound) expectWholePath(project, problem, *leak);
    }
  }
  if (isShortRun()) return;
  EXPECT_EQ(seen.size(), 5U);
}

}  // namespace
}  // namespace dsec::test
