// Two runs of `dsec run`, from stores that look the same to an observer.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "core/runtime/run.h"
#include "tests/generator/choices.h"
#include "tests/generator/mending/mending.h"
#include "tests/properties/harness.h"

namespace dsec::test {
namespace {

using runtime::Datum;

struct ObservedRun {
  bool hasEnded = false;
  std::string start;                 ///< The vars that are true at first.
  std::string end;                   ///< The visible vars.
  std::vector<std::string> changes;  ///< Of the visible booleans, in order.
};

/// The content of a cell may be above the level of the var that holds it.
void hideContentOfCells(Datum& value) {
  if (value.kind == Datum::Kind::Cell) value = {};
  for (Datum& part : value.parts) hideContentOfCells(part);
}

class ObservedProgram {
 public:
  explicit ObservedProgram(const Project& project) : project_(project) {
    const SourceFile& source = project.workspace.source(project.main);
    for (const DeclId id : source.declarations()) {
      const Decl& decl = source.decl(id);
      if (decl.kind != DeclKind::Var) continue;
      const Symbol symbol = *project.workspace.resolve(project.main, decl.name());
      vars_[std::string(decl.name())] = {symbol, *project.workspace.levelOf(symbol),
                                         decl.types[decl.type].kind == TypeExpr::Kind::Bool};
    }
  }

  /// Gives `compare` some pairs of runs for each observer, until it objects.
  std::string objection(
      const std::function<std::string(const ObservedRun&, const ObservedRun&)>& compare) const {
    std::set<LevelId> observers{kPublic};
    for (const auto& [name, var] : vars_) observers.insert(var.level);
    constexpr std::size_t kStores = 256;
    Choices choices(1);
    for (const LevelId observer : observers) {
      for (std::uint64_t seed = 0; seed < 3; ++seed) {
        const std::uint64_t store = choices.below(kStores);
        const ObservedRun one = run(observer, seed, store, 0);
        const ObservedRun other =
            run(observer, seed, store, seed == 0 ? ~0U : choices.below(kStores));
        if (one.start == other.start) continue;
        const std::string fault = compare(one, other);
        if (fault.empty()) continue;
        return "with the seed " + std::to_string(seed) + ", from {" + one.start + " } and from {" +
               other.start + " }: " + fault;
      }
    }
    return "";
  }

 private:
  struct Var {
    Symbol symbol;
    LevelId level;
    bool isBoolean = false;
  };

  /// `store` has a bit for each boolean; those of `flipped` change it where it is not visible.
  [[nodiscard]] ObservedRun run(LevelId observer, std::uint64_t seed, std::uint64_t store,
                                std::uint64_t flipped) const {
    const auto isVisible = [&](const Var& var) {
      return project_.workspace.lattice().flowsTo(var.level, observer);
    };
    ObservedRun observed;
    runtime::RunOptions options{.seed = seed, .maxSteps = 500};
    std::map<std::string, std::string> watched;
    for (const auto& [name, var] : vars_) {
      if (!var.isBoolean) continue;
      const bool value =
          ((isVisible(var) ? store : store ^ flipped) >> options.initial.size() & 1U) != 0;
      options.initial[var.symbol] = {Datum::Kind::Bool, value ? 1 : 0};
      if (value) observed.start += " " + name;
      if (isVisible(var)) watched[name] = value ? "true" : "false";
    }
    options.trace = [&](const runtime::TraceEvent& event) {
      const auto cell = watched.find(event.subject);
      if (event.kind != runtime::TraceEvent::Kind::Write || cell == watched.end()) return;
      if (cell->second != event.outcome) observed.changes.push_back(event.subject);
      cell->second = event.outcome;
    };
    runtime::RunResult result = runtime::run(project_.workspace, project_.main, options);
    observed.hasEnded = result.status == runtime::RunStatus::Finished;
    for (runtime::VarResult& var : result.store) {
      hideContentOfCells(var.value);
      if (isVisible(vars_.at(var.name))) observed.end += " " + var.name + "=" + show(var.value);
    }
    return observed;
  }

  const Project& project_;
  std::map<std::string, Var> vars_;
};

std::string differenceAtTheEnd(const Project& project) {
  return ObservedProgram(project).objection([](const ObservedRun& one, const ObservedRun& other) {
    const bool differ = one.hasEnded && other.hasEnded && one.end != other.end;
    return differ ? "one ends with" + one.end + ", the other with" + other.end : "";
  });
}

TEST(TimingWarnings, RunsOfOneThreadThatEndLookTheSame) {
  Tally tally;
  const GeneratorOptions alone{
      .maxDepth = 5, .maxThreads = 1, .hasFlows = false, .hasSpawns = false};
  expectNoCounterexample(programCount() / 2, alone, [&](const std::string& start) -> std::string {
    // A last public write makes a warning of every secret that the time depends on.
    const std::string written = start + "; ended := true\nvar ended : bool @ public = false\n";
    const Project original(written);
    const Errors lenient(original, Mechanism::Static, Timing::Warn);
    if ((lenient.any() || lenient.hasTimingWarning) != Errors(original, Mechanism::Static).any()) {
      return "`warn` does more than turn errors into warnings";
    }
    tally.add("programs");
    tally.add("rejected, and seen to leak",
              lenient.leak && !lenient.voidsPromises() && !differenceAtTheEnd(original).empty());
    const std::string program = mended(written, {}, Mechanism::Static, Timing::Warn);
    const Project project(program);
    const Errors errors(project, Mechanism::Static, Timing::Warn);
    tally.add("accepted once mended", !errors.any());
    tally.add("accepted with a timing warning", !errors.any() && errors.hasTimingWarning);
    const std::string fault = errors.any() ? "" : differenceAtTheEnd(project);
    return fault.empty() ? "" : "once mended to\n\n" + program + "\n" + fault;
  });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("accepted with a timing warning", "programs"), 0.05);
  EXPECT_GT(tally.share("rejected, and seen to leak", "programs"), 0.02);
}

TEST(Schedules, SecretsDoNotMoveTheOrderOfVisibleChanges) {
  Tally tally;
  const GeneratorOptions racing{.maxThreads = 3, .minThreads = 2, .hasFlows = false};
  expectNoCounterexample(
      programCount() / 4, racing, [&](const std::string& written) -> std::string {
        const std::string program = mended(written);
        const Project project(program);
        if (Errors(project, Mechanism::Static).any()) return "";
        tally.add("accepted programs");
        const std::string fault = ObservedProgram(project).objection(
            [&](const ObservedRun& one, const ObservedRun& other) {
              tally.add("pairs of runs");
              tally.add("pairs with several visible changes", one.changes.size() > 1);
              const auto [left, right] = std::mismatch(one.changes.begin(), one.changes.end(),
                                                       other.changes.begin(), other.changes.end());
              // A run that was cut short may lack the later changes.
              const bool oneIsCut = left == one.changes.end() && !one.hasEnded;
              const bool otherIsCut = right == other.changes.end() && !other.hasEnded;
              const bool agree = one.changes == other.changes || oneIsCut || otherIsCut;
              return std::string(agree ? "" : "the visible changes differ");
            });
        return fault.empty() ? "" : "once mended to\n\n" + program + "\n" + fault;
      });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("pairs with several visible changes", "pairs of runs"), 0.03);
}

}  // namespace
}  // namespace dsec::test
