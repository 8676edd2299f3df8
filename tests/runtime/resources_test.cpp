#include <fmt/format.h>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

RunResult runCounting(const std::string& source, const RunOptions& options = {}) {
  return runSource("var n : int @ public = 0\n" + source, options);
}

void expectCount(const std::string& source, const std::string& count, const RunOptions& options) {
  const RunResult result = runCounting(source, options);
  EXPECT_EQ(nameOf(result.status), "finished") << source;
  EXPECT_EQ(valueOf(result, "n"), count) << source;
}

TEST(Resources, RecursionGoesAMillionDeep) {
  expectCount(R"(def depth k = if k == 0 then 0 else 1 + depth (k - 1)
                 thread main at lax = n := depth 1000000)",
              "1000000", {.maxSteps = 1'100'000});
}

TEST(Resources, TailCallsTakeNoSpace) {
  const std::string source = R"(
    def ping k = match k with | 0 -> 7 | _ -> flow Audit in pong (k - 1) end
    def pong k = let j = k in (); allowed Audit then ping j else 0
    def all_of k = k == 0 || (k > 0 && all_of (k - 1))
    thread main at lax = if all_of 50000 then n := ping 50000)";
  expectCount(source, "7", {.maxMemory = kMiB / 8});
  expectCount(source, "7", {.maxMemory = kMiB / 8, .trace = [](const TraceEvent&) {}});
}

TEST(Resources, CyclesThroughCellsAreFreed) {
  for (const Mechanism mechanism : {Mechanism::Static, Mechanism::Annotated}) {
    expectCount(R"(
      def knot () = let r = ref @ public (fun x -> x) in r := (fun x -> if x > 0 then !r 0 else 1); !r 1
      thread main at lax = while !n < 50000 do n := !n + knot ())",
                "50000", {.mechanism = mechanism, .maxMemory = kMiB});
  }
}

TEST(Resources, LongListsAndChainsOfClosuresSurviveCollection) {
  expectCount(R"(
    def upto k = if k == 0 then [] else (k, "x" ^ "y") :: upto (k - 1)
    def chain xs f = match xs with | (k, "xy") :: r -> chain r (fun a -> f (a + k)) | _ -> f end
    thread main at lax = n := chain (upto 200000) (fun a -> a) 0)",
              "20000100000", {});
}

TEST(Resources, AHundredThousandThreadsWaitAtOnce) {
  const RunResult result = runCounting(R"(
    thread main at lax =
      while !n < 100000 do (n := !n + 1; spawn at strict do while not !notice do ());
      notice := true)");
  EXPECT_EQ(nameOf(result.status), "finished");
  EXPECT_EQ(result.threads.size(), 100'001);
  EXPECT_LT(result.steps, 2'000'000);
}

TEST(Resources, ThreadsPastTheListAreCountedUnlessTheyMatter) {
  const RunResult result = runCounting(R"(
    def hop k = spawn at lax do if k > 0 then hop (k - 1) else spawn at strict do flow Audit in ()
    thread main at lax = hop 250010)",
                                       {.mechanism = Mechanism::Annotated, .maxMemory = kMiB});
  EXPECT_EQ(result.unlistedThreads, 11);
  ASSERT_EQ(result.threads.size(), kMaxListedThreads + 1);
  EXPECT_EQ(nameOf(result.threads.back().status), "blocked");
}

TEST(Resources, RunawayMemoryEndsInAMessage) {
  for (const std::string body : {
           "let rec f k = 1 + f k in f 0",
           "let rec f xs = f (1 :: xs) in f []",
           "let rec f g = f (fun () -> g ()) in f (fun () -> ())",
           R"(let rec f s = f (s ^ s) in f "x")",
           "let rec f () = spawn at lax do f (); f () in f ()",
       }) {
    const RunResult result = runSource("thread main at lax = " + body, {.maxMemory = 2 * kMiB});
    EXPECT_EQ(nameOf(result.status), "memory-limit") << body;
    EXPECT_LT(result.peakMemory, 2 * kMiB + 4096) << body;
    EXPECT_EQ(nameOf(result.threads.at(0).status), "running") << body;
    EXPECT_NE(renderResult(result, kAnyFile, {.maxMemory = "--max-memory"})
                  .find("2 MiB with `--max-memory`"),
              std::string::npos);
  }
}

TEST(Resources, OnlyUsesThatReachASpawnTakeMemory) {
  std::string doubling;
  for (int index = 1; index <= 13; ++index) {
    doubling += fmt::format("def f{0} g = f{1} g; f{1} g\n", index, index - 1);
  }
  doubling += "thread main at lax = f13 (fun () -> n := !n + 1)\n";
  const RunOptions options{.mechanism = Mechanism::Annotated, .maxMemory = kMiB};
  expectCount(doubling + "def f0 g = g ()", "8192", options);
  EXPECT_EQ(nameOf(runCounting(doubling + "def f0 g = spawn at lax do g ()", options).status),
            "memory-limit");
}

TEST(Resources, TheStepLimitIsExact) {
  const std::string source = "thread main at lax = notice := !board";
  EXPECT_EQ(runSource(source).steps, 3);
  EXPECT_EQ(nameOf(runSource(source, {.maxSteps = 3}).status), "finished");
  EXPECT_EQ(nameOf(runSource(source, {.maxSteps = 2}).status), "step-limit");
}

TEST(Resources, ComparingValuesThatAreVastBySharingIsBounded) {
  const std::string source = R"(
    type tree = Leaf | Fork of tree * tree
    def full k = if k == 0 then Leaf else let half = full (k - 1) in Fork (half, half)
    thread main at lax = notice := full 60 == full 60)";
  const RunResult result = runSource(source, {.maxSteps = 5000});
  EXPECT_EQ(nameOf(result.status), "step-limit");
  EXPECT_EQ(result.steps + result.extraWork, 5000);
  int polls = 0;
  EXPECT_EQ(nameOf(runSource(source, {.stop = [&] { return ++polls == 3; }}).status),
            "interrupted");
}

TEST(Resources, DeepDataIsComparedAndShown) {
  const RunResult result = runSource(R"(
    type chain = End | Link of chain * int
    var kept : chain @ public = End
    def build k made = if k == 0 then made else build (k - 1) (Link (made, k))
    thread main at lax = kept := build 100000 End; notice := !kept == build 100000 End)");
  EXPECT_EQ(valueOf(result, "notice"), "true");
  EXPECT_NE(valueOf(result, "kept").find("Link (..., "), std::string::npos);
}

TEST(Resources, ARunStopsWhenAsked) {
  int polls = 0;
  const RunResult result = runCounting("thread main at lax = while true do n := !n + 1",
                                       {.stop = [&] { return ++polls == 3; }});
  EXPECT_EQ(nameOf(result.status), "interrupted");
  EXPECT_GT(result.steps, 0);
}

}  // namespace
}  // namespace dsec::runtime
