#include <fmt/format.h>

#include <set>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

constexpr const char* kAtomicDefs = R"(
var n : int @ public = 0
def times k f = if k > 0 then (f (); times (k - 1) f)
def upto k = if k == 0 then [] else k :: upto (k - 1)
def doubling xs = match xs with | [] -> n := !n + 1 | _ :: rest -> doubling rest; doubling rest end
)";

RunResult runWithDefs(const std::string& source, const RunOptions& options = {}) {
  return runSource(kAtomicDefs + source, options);
}

TEST(Atomic, LosesNoUpdate) {
  const auto totals = [](const std::string& increment) {
    const test::Project project(withPrelude(kAtomicDefs + fmt::format(R"(
      thread a at lax = times 100 (fun () -> {0})
      thread b at lax = times 100 (fun () -> {0}))",
                                                                      increment)));
    std::set<std::string> found;
    for (std::uint64_t seed = 0; seed < 10; ++seed) {
      found.insert(valueOf(run(project.workspace, project.main, {.seed = seed}), "n"));
    }
    return found;
  };
  EXPECT_EQ(totals("atomic (n := !n + 1)"), std::set<std::string>{"200"});
  EXPECT_GT(totals("n := !n + 1").size(), 1);
}

TEST(Atomic, IsOneStepWhateverItDoes) {
  const RunResult result =
      runWithDefs("thread a at lax = atomic (doubling [1, 2, 3]; atomic (n := !n * 2))");
  EXPECT_EQ(valueOf(result, "n"), "16");
  EXPECT_EQ(result.steps, 2);
  EXPECT_EQ(result.extraWork, 15 + 16 + 3);
}

TEST(Atomic, TheTraceShowsOnlyFinalWrites) {
  std::string trace;
  runWithDefs(R"(thread a at lax =
      board := atomic (n := !n + !n + 1; notice := true;
                       flow Audit in n := !n + 1; allowed Audit then true else false))",
              {.trace = [&](const TraceEvent& event) {
                trace += fmt::format("{} {} {} {} under {}\n", event.step, nameOf(event.kind),
                                     event.subject, event.outcome, event.inForce);
              }});
  EXPECT_EQ(trace, R"(2 read n 0 under {}
2 test Audit true under {}
2 write n 2 under Audit
2 write notice true under {}
3 write board true under {}
)");
}

TEST(Atomic, AnUnfinishedOneLeavesNoWrite) {
  const std::string endless = "thread a at lax = n := 7; let xs = upto 60 in atomic (doubling xs)";
  const RunResult limited = runWithDefs(endless, {.maxSteps = 10'000});
  EXPECT_EQ(nameOf(limited.status), "step-limit");
  EXPECT_EQ(limited.steps + limited.extraWork, 10'000);
  EXPECT_EQ(valueOf(limited, "n"), "7");

  int polls = 0;
  const RunResult stopped = runWithDefs(endless, {.stop = [&] { return ++polls == 3; }});
  EXPECT_EQ(nameOf(stopped.status), "interrupted");
  EXPECT_EQ(valueOf(stopped, "n"), "7");
}

TEST(Atomic, WhatItOverwroteSurvivesCollection) {
  const RunResult result = runWithDefs(R"(
    var kept : int list @ public = []
    def churn xs = match xs with | [] -> kept := [0] | _ :: rest -> churn rest; churn rest end
    thread a at lax = kept := upto 3; let xs = upto 60 in atomic (churn xs))",
                                       {.maxSteps = 100'000});
  EXPECT_EQ(valueOf(result, "kept"), "[3, 2, 1]");
}

TEST(Atomic, ADefOfThatNameIsAnOrdinaryCall) {
  const RunResult result =
      runWithDefs("def atomic x = x + 1\nthread a at lax = n := atomic (!n + 1)");
  EXPECT_EQ(valueOf(result, "n"), "2");
  EXPECT_EQ(result.extraWork, 0);
}

}  // namespace
}  // namespace dsec::runtime
