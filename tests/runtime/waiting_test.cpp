#include <nlohmann/json.hpp>

#include "host/run_json.h"
#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

constexpr const char* kWaitingDefs = R"(
var n : int @ public = 0
var pair : (int * string) @ public = (0, "")
def has_one xs = match xs with | [] -> false | x :: rest -> x == 1 || has_one rest end
def until done = if not (done ()) then until done
def ping () = if not !notice then pong 1
def pong k = if k < 4 then pong (k + 1) else ping ()
def work k = if k > 0 then (n := !n + 1; work (k - 1))
)";

/// Each waits for `notice` alone to be set.
constexpr const char* kWaits[] = {
    "while not !notice do ()",
    "until (fun () -> !notice)",
    "ping ()",
    "while not (has_one [0, 2, if !notice then 1 else 3]) do ()",
    "while not !notice do (let i = ref @ public 0 in while !i < 9 do i := !i + 1)",
    "while not !notice do pair := (1, \"a\" ^ \"b\")",
    "while not !notice do atomic (board := true; board := false)",
    "while not !board do (while not !notice do (); board := true)",
};

TEST(Waiting, ALoopThatChangesNothingSleepsUntilItsCellChanges) {
  for (const std::string wait : kWaits) {
    const std::string waiter = kWaitingDefs + ("thread a at lax = (" + wait + "); vault := true\n");
    const RunResult alone = runSource(waiter);
    EXPECT_TRUE(alone.isDeadlock) << wait;
    EXPECT_LT(alone.steps, 200) << wait;

    const RunResult woken = runSource(waiter + "thread b at lax = work 2000; notice := true");
    EXPECT_EQ(nameOf(woken.status), "finished") << wait;
    EXPECT_EQ(valueOf(woken, "vault"), "true") << wait;
    EXPECT_LT(woken.steps, 6000 + 300) << wait;
  }
}

TEST(Waiting, ALoopThatGetsAnywhereStaysAwake) {
  for (const std::string loop : {
           "while true do n := !n + 1",
           "while true do (board := true; board := false)",
           "let c = ref @ public 0 in while true do c := !c + 1",
           "let c = ref @ public (ref @ public 0) in while true do c := ref @ public 0",
           "while true do spawn at lax do ()",
           "while true do atomic (n := !n + 1)",
           "let rec f k = f (k + 1) in f 0",
           "let rec f c = (let _ = !c in f (ref @ public 0)) in f n",
           "let rec f k = (ping2 (); ping2 (); f (k + 1)) in f 0",
       }) {
    const RunResult result =
        runSource(kWaitingDefs + ("def ping2 () = has_one []\nthread a at lax = " + loop),
                  {.maxSteps = 3000});
    EXPECT_EQ(nameOf(result.status), "step-limit") << loop;
    EXPECT_FALSE(result.isDeadlock) << loop;
    EXPECT_EQ(result.steps + result.extraWork, 3000) << loop;
  }
}

TEST(Waiting, NoWakeIsLost) {
  const test::Project project(withPrelude(kWaitingDefs + std::string(R"(
    def pass k = if k < 60 then (until (fun () -> !n == k); n := k + 1; pass (k + 3))
    thread a at lax = pass 0
    thread b at lax = pass 1
    thread c at lax = pass 2
    thread d at lax = while !n < 60 do (let _ = !board in has_one [0, 0, 0]; ()); notice := true)")));
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const RunResult result = run(project.workspace, project.main, {.seed = seed});
    EXPECT_EQ(valueOf(result, "notice"), "true") << "seed " << seed;
  }
}

TEST(Waiting, ASleeperWakesForACellThatItOnlyWrites) {
  const RunResult result = runSource(kWaitingDefs + std::string(R"(
    thread a at lax = while true do board := false
    thread b at lax = work 1000; board := true)"));
  EXPECT_TRUE(result.isDeadlock);
  EXPECT_EQ(valueOf(result, "board"), "false");
}

TEST(Waiting, TenThousandSleepersDoNotSlowTheThreadThatWorks) {
  const auto stepsWith = [](int work) {
    const RunResult result = runSource(kWaitingDefs + std::string(R"(
      def start k = if k > 0 then (spawn at lax do while not !notice do (); start (k - 1))
      thread main at lax = start 10000; work )") +
                                       std::to_string(work) + "; notice := true");
    EXPECT_EQ(nameOf(result.status), "finished");
    return result.steps;
  };
  EXPECT_LT(stepsWith(50'000), stepsWith(1000) + 3 * 49'000 + 1000);
}

TEST(Waiting, ADeadlockSaysWhoWaitsForWhat) {
  const RunResult result = runSource(R"(thread a at lax = while not (!notice || !board) do ()
    thread b at lax = let c = ref @ public true in
      while !c do ()
    thread c at lax = while true do ()
    thread d at lax = ())");
  const std::string text = renderResult(result, kAnyFile);
  EXPECT_EQ(text.substr(text.find("threads\n")), R"(threads
  a at lax: waiting
    main.dsec:2: waits for `notice` or `board` to change
  b at lax: waiting
    main.dsec:4: waits for `ref#1` to change
  c at lax: waiting
    main.dsec:5: this loop reads no cell, so nothing can end it
  d at lax: finished
step-limit: deadlock after )" + std::to_string(result.steps) +
                                                     " steps; every thread that is left waits\n");
  const nlohmann::json json = host::runJson(result, kAnyFile);
  EXPECT_EQ(json["status"], "step-limit");
  EXPECT_EQ(json["deadlock"], true);
  EXPECT_EQ(json["threads"][0]["status"], "running");
  EXPECT_EQ(json["threads"][0]["waiting"]["cells"].dump(), R"(["notice","board"])");
  EXPECT_FALSE(host::runJson(runSource("thread a at lax = ()"), kAnyFile).contains("deadlock"));
}

TEST(Waiting, AWaitInTheLibraryIsShownAtItsCaller) {
  const RunResult result = runSource(R"(import std
    var box : int option @ public = None
    def next () = receive box
    thread a at lax = await (fun () -> !notice)
    thread b at lax = next (); ())");
  ASSERT_TRUE(result.isDeadlock);
  const nlohmann::json threads = host::runJson(result, kAnyFile)["threads"];
  EXPECT_EQ(threads[0]["waiting"]["line"], 5);
  EXPECT_EQ(threads[1]["waiting"]["line"], 4);
  EXPECT_EQ(threads[1]["waiting"]["cells"].dump(), R"(["box"])");
}

}  // namespace
}  // namespace dsec::runtime
