// The schedule tells nothing: in an accepted program, no secret changes the order of public events.

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <random>
#include <set>
#include <vector>

#include "tests/runtime/running.h"

namespace dsec::runtime {
namespace {

constexpr const char* kSetting = R"(
principal h
domain d allows {}
var stride : int @ h = 0
var total : int @ h = 0
var text : string @ h = ""
var items : int list @ h = []
var low : int @ public = 0
var go : bool @ public = false
def times n f = if n > 0 then (f (); times (n - 1) f)
def idle n = if n > 0 then idle (n - 1)
def grow s n = if n == 0 then s else grow (s ^ s) (n - 1)
def count xs = match xs with | [] -> 0 | _ :: rest -> 1 + count rest end
def poll () = if not !go then (total := !total + !stride; idle 5; poll ())
)";

/// A program whose one secret input is `stride`, and whose threads race to write `low`.
class Race {
 public:
  explicit Race(const std::string& threads) : project_(kSetting + threads) {}

  [[nodiscard]] bool isAccepted() const {
    return obstacles(project_.workspace, project_.main, Mechanism::Static, false).empty();
  }

  /// The values that `low` takes on.
  [[nodiscard]] std::string publicEvents(int secret, std::uint64_t seed) const {
    std::string events;
    std::string last = "0";
    RunOptions options{.seed = seed, .maxSteps = 1'000'000};
    options.trace = [&](const TraceEvent& event) {
      if (event.kind != TraceEvent::Kind::Write || event.subject != "low") return;
      if (event.outcome != last) events += event.outcome + " ";
      last = event.outcome;
    };
    options.initial[{project_.declNamed("stride")}] = {Datum::Kind::Int, secret};
    EXPECT_EQ(nameOf(run(project_.workspace, project_.main, options).status), "finished");
    return events;
  }

  /// Returns how many different orders there were.
  [[nodiscard]] std::size_t expectNoSeedTells(std::uint64_t seeds) const {
    std::set<std::string> orders;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
      const std::string order = publicEvents(0, seed);
      EXPECT_EQ(publicEvents(1, seed), order) << "seed " << seed;
      orders.insert(order);
    }
    return orders.size();
  }

 private:
  test::Project project_;
};

void expectARaceThatTellsNothing(const std::string& threads) {
  SCOPED_TRACE(threads);
  const Race race(threads);
  ASSERT_TRUE(race.isAccepted());
  EXPECT_GT(race.expectNoSeedTells(16), 1);
}

TEST(Secrecy, ComparingLargeValuesTakesNoTime) {
  expectARaceThatTellsNothing(R"(
    thread fill at d = if !stride > 0 then text := grow "x" 14
    thread a at d = times 100 (fun () -> !text ^ "a" == !text ^ "b"); low := 1
    thread b at d = idle 500; low := 2)");
}

TEST(Secrecy, ACrowdOfSecretThreadsSlowsAllAlike) {
  expectARaceThatTellsNothing(R"(
    thread crowd at d = if !stride > 0 then times 20 (fun () -> spawn at d @ h do idle 500)
    thread a at d = idle 400; low := 1
    thread b at d = times 100 (fun () -> go := false); low := 2)");
}

TEST(Secrecy, WorkInsideAtomicTakesNoTime) {
  expectARaceThatTellsNothing(R"(
    thread fill at d = if !stride > 0 then items := [1, 2, 3, 4, 5, 6, 7, 8, 9]
    thread a at d = times 20 (fun () -> atomic (total := count !items)); low := 1
    thread b at d = idle 80; low := 2)");
}

constexpr const char* kStarter = R"(
    thread starter at d = idle 700; go := true; times 30 (fun () -> low := !low + 2))";

TEST(Secrecy, ASecretMayDecideWhetherALoopSleeps) {
  for (const std::string wait :
       {"while not !go do (total := !total + !stride; idle 20)", "poll ()",
        "while not !go do (atomic (if !stride > 0 then total := !total + 1); idle 9)"}) {
    expectARaceThatTellsNothing("thread a at d = " + wait + "; low := !low + 1" + kStarter);
  }
}

TEST(Secrecy, ASecretMayDecideWhenASleeperWakes) {
  expectARaceThatTellsNothing(std::string(R"(
    thread nudge at d = if !stride > 0 then times 200 (fun () -> total := !total + 1)
    thread a at d = while not !go do (let _ = !total in idle 20); low := !low + 1)") +
                              kStarter);
}

/// Threads made of random statements. The checker rejects those that wait for a secret and go on.
std::string randomThreads(std::uint64_t seed) {
  static const std::vector<std::string> kStatements = {
      "low := !low * 2 + {n}",
      "low := {n}",
      "atomic (low := !low + {n})",
      "idle {n}",
      "spawn at d do (idle {n}; low := !low + 1)",
      "if !stride > 0 then total := 1 else text := \"\"",
      "atomic (if !stride > 0 then items := count !items :: !items)",
      "total := if !text ^ \"a\" == !text ^ \"b\" then 0 else {n}",
      "while not !go do (total := !total + !stride; idle {n})",
      "while not !go do (let _ = !items in idle {n})",
      "poll ()",
      "spawn at d @ h do if !stride > 0 then text := grow \"x\" 12",
      "spawn at d @ h do times (!stride * {n}) (fun () -> spawn at d @ h do idle 9)",
      "idle (!stride * {n})",
  };
  std::mt19937_64 random(seed);
  std::string threads = fmt::format("thread starter at d = idle {}; go := true\n", random() % 90);
  for (int thread = 0; thread < 3; ++thread) {
    threads += fmt::format("thread t{} at d = ", thread);
    for (int statement = 0; statement < 3; ++statement) {
      const std::string& form = kStatements[random() % kStatements.size()];
      threads += "(" + fmt::format(fmt::runtime(form), fmt::arg("n", 1 + random() % 12)) + "); ";
    }
    threads += fmt::format("low := {}\n", 100 + thread);
  }
  return threads;
}

TEST(Secrecy, OneSeedGivesOneOrderInRandomRaces) {
  int races = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(randomThreads(seed));
    const Race race(randomThreads(seed));
    if (race.isAccepted() && race.expectNoSeedTells(5) > 1) ++races;
  }
  EXPECT_GT(races, 20);
}

/// Runs each secret under seeds of its own, and compares how often each write comes last. The
/// result is Pearson's statistic, in standard deviations above its mean.
double differenceInOdds(const Race& race) {
  constexpr std::uint64_t kRuns = 100;
  std::map<std::string, std::pair<double, double>> counts;
  const auto lastOf = [](const std::string& order) { return order.substr(order.size() - 4); };
  for (std::uint64_t seed = 0; seed < kRuns; ++seed) {
    ++counts[lastOf(race.publicEvents(0, seed))].first;
    ++counts[lastOf(race.publicEvents(1, kRuns + seed))].second;
  }
  double statistic = 0;
  for (const auto& [order, count] : counts) {
    statistic += std::pow(count.first - count.second, 2) / (count.first + count.second);
  }
  const auto freedom = static_cast<double>(counts.size() - 1);
  return freedom == 0 ? 0 : (statistic - freedom) / std::sqrt(2 * freedom);
}

TEST(Secrecy, TheOddsOfEachOrderAreTheSameInRandomRaces) {
  constexpr double kBeyondChance = 7;
  int accepted = 0;
  for (std::uint64_t seed = 100; accepted < 8; ++seed) {
    const Race race(randomThreads(seed));
    if (!race.isAccepted()) continue;
    ++accepted;
    EXPECT_LT(differenceInOdds(race), kBeyondChance) << randomThreads(seed);
  }
  const Race leak(R"(
    thread a at d = idle (!stride * 200); low := 100
    thread b at d = idle 50; low := 101)");
  EXPECT_FALSE(leak.isAccepted());
  EXPECT_GT(differenceInOdds(leak), kBeyondChance);
}

}  // namespace
}  // namespace dsec::runtime
