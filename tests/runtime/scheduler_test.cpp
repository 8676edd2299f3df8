#include <set>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

/// The initial of the thread behind each event.
std::string scheduleOf(const test::Project& project, RunOptions options) {
  std::string order;
  options.trace = [&](const TraceEvent& event) { order += event.thread[0]; };
  run(project.workspace, project.main, options);
  return order;
}

TEST(Scheduler, EveryInterleavingHappens) {
  const test::Project project(withPrelude(R"(
    thread a at lax = notice := !board; board := true
    thread b at lax = board := !notice; notice := true)"));
  std::set<std::string> orders;
  for (std::uint64_t seed = 0; seed < 2000 && orders.size() < 20; ++seed) {
    orders.insert(scheduleOf(project, {.seed = seed}));
  }
  EXPECT_EQ(orders.size(), 20);  // 6 choose 3
}

TEST(Scheduler, TheSeedAloneDecidesTheRun) {
  const test::Project project(withPrelude(R"(
    def ship f = spawn at lax do f ()
    def count r k = if k > 0 then (r := not !r; count r (k - 1))
    thread a at lax = ship (fun () -> count board 50); count notice 50
    thread b at lax = count notice 50; ship (fun () -> count board 50))"));
  const std::string first = scheduleOf(project, {.seed = 1});
  EXPECT_EQ(scheduleOf(project, {.seed = 1}), first);
  EXPECT_EQ(scheduleOf(project, {.mechanism = Mechanism::Annotated, .seed = 1}), first);
  EXPECT_EQ(scheduleOf(project, {.mechanism = Mechanism::Dynamic, .seed = 1}), first);
  EXPECT_NE(scheduleOf(project, {.seed = 2}), first);
}

TEST(Scheduler, NoThreadStarves) {
  for (const std::string rival :
       {"while true do board := not !board", "while true do spawn at lax do ()",
        "let rec f () = spawn at lax do f (); f () in f ()"}) {
    const RunResult result = runSource("thread rival at lax = " + rival + R"(
      thread slow at lax = let rec wait k = if k > 0 then wait (k - 1) in wait 200; notice := true)",
                                       {.maxSteps = 50'000});
    EXPECT_EQ(valueOf(result, "notice"), "true") << rival;
  }
}

TEST(Scheduler, OneThreadCanStartAlone) {
  const test::Project project(withPrelude(R"(
    thread a at lax = notice := true
    thread b at lax = spawn at strict do board := true)"));
  EXPECT_EQ(scheduleOf(project, {.thread = Symbol{project.declNamed("b")}}), "bb");
}

}  // namespace
}  // namespace dsec::runtime
