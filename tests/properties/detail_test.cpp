// Only very large programs are checked in less detail, so here small ones are made to be.

#include <gtest/gtest.h>

#include "tests/generator/mending/mending.h"
#include "tests/properties/harness.h"

namespace dsec::test {
namespace {

TEST(LessDetail, AcceptsNothingThatFullDetailRejects) {
  Tally tally;
  expectNoCounterexample(programCount() / 2, {}, [&](const std::string& start) -> std::string {
    for (const Detail detail : {Detail::OneClosure, Detail::Outermost}) {
      const std::string program = mended(start, {.firstDetail = detail});
      const bool passes =
          !Errors(Project(program, {.firstDetail = detail}), Mechanism::Static).any();
      tally.add("programs");
      tally.add("accepted", passes);
      if (passes && Errors(Project(program), Mechanism::Static).any()) {
        return "only less detail accepts it, once mended to\n\n" + program;
      }
    }
    return "";
  });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("accepted", "programs"), 0.3);
}

TEST(LessDetail, MergesDeepParts) {
  const std::string program = R"(import "prelude.dsec"
    def inner ((a, _), _) = a
    def nest a b = ((a, b), ())
    thread t at lax = notice := inner (nest true !secret))";
  EXPECT_FALSE(Errors(Project(program), Mechanism::Static).any());
  EXPECT_TRUE(Errors(Project(program, {.firstDetail = Detail::Outermost}), Mechanism::Static).leak);
}

}  // namespace
}  // namespace dsec::test
