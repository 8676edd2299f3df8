// Programs that leak by construction, with values that nest deeper than `verify` could search.

#include <gtest/gtest.h>

#include <cstdint>
#include <ostream>

#include "core/runtime/run.h"
#include "tests/generator/arbitrary.h"
#include "tests/properties/harness.h"

namespace dsec::test {

void showValue(const Relay& relay, std::ostream& out) { out << relay.leaking; }

namespace {

std::string missedLeak(const Relay& relay, Tally& tally) {
  const Project project(relay.leaking);
  // With timing as a warning, a leak of data is not found by the luck of a slow call before it.
  const Errors errors(project, Mechanism::Dynamic,
                      relay.outlet == Relay::Outlet::Value ? Timing::Warn : Timing::Error);
  if (!errors.other.empty()) return "the generator promises good types: " + errors.other;
  if (!errors.leak && !errors.mismatch) return "the leak is not reported";
  const Errors ofTwin(Project(relay.harmless), Mechanism::Dynamic);
  tally.add("relays");
  tally.add("reported as a leak", errors.leak);
  tally.add("accepted with the secret only beside the value", !ofTwin.any());
  return ofTwin.other;
}

TEST(Relays, TheSecretIsFollowedToTheEnd) {
  Tally tally;
  expectProperty(programCount() / 4, [&] {
    const std::string problem = missedLeak(*relays(), tally);
    if (!problem.empty()) RC_FAIL(problem);
  });
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("reported as a leak", "relays"), 0.9);
  // A checker that rejected every relay would pass the above.
  EXPECT_GT(tally.share("accepted with the secret only beside the value", "relays"), 0.75);
}

std::string finalNotice(const Project& project, bool secret) {
  runtime::RunOptions options{.mechanism = Mechanism::Dynamic};
  options.initial[*project.workspace.resolve(project.main, "secret")] = {runtime::Datum::Kind::Bool,
                                                                         secret ? 1 : 0};
  for (const runtime::VarResult& var :
       runtime::run(project.workspace, project.main, options).store) {
    if (var.name == "notice") return show(var.value);
  }
  return "";
}

TEST(Relays, TheyDoLeak) {
  for (std::uint64_t seed = 0; seed < programCount() / 10; ++seed) {
    const Relay relay = generateRelay(seed);
    const Project project(relay.leaking);
    if (relay.outlet == Relay::Outlet::Time || relay.isOfPosition) continue;
    if (Errors(project, Mechanism::Dynamic).voidsPromises()) continue;
    ASSERT_EQ(finalNotice(project, true) + ", " + finalNotice(project, false), "true, false")
        << relay.leaking;
  }
}

}  // namespace
}  // namespace dsec::test
