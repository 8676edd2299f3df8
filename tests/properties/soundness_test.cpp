// What the checker accepts satisfies the definitions; and without any one demand, it does not.

#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>

#include "core/verify/verify.h"
#include "tests/properties/harness.h"
#include "tests/properties/mending.h"

namespace dsec::test {
namespace {

using verify::Property;
using verify::Verdict;

verify::Report verifyBriefly(const Project& project, Property property, Mechanism mechanism) {
  return verify::verifyProgram(
      project.workspace, project.main,
      {.properties = {property}, .mechanism = mechanism, .maxStates = 3'000, .maxValues = 6});
}

bool promises(const Errors& errors, Property property) {
  if (errors.mismatch) return false;
  if (property == Property::NonDisclosure) return !errors.leak;
  return property == Property::Confinement ? !errors.unconfined : !errors.any();
}

/// What an accepted program must contain, often enough, for the test to mean something. The
/// generator names its function-valued vars `slot`, and gives only lists a bracket after a space.
constexpr std::pair<const char*, const char*> kConstructs[] = {
    {"accepted, with a `fun`", "fun "},          {"accepted, with a function from a var", "!slot"},
    {"accepted, with a local cell", "= ref @ "}, {"accepted, with a list", " ["},
    {"accepted, with a `spawn`", "spawn "},      {"accepted, with a `flow`", "flow "},
    {"accepted, with an `allowed`", "allowed "}};

/// Each run of a leak must show where it parts from the other, and one must end unmatched.
bool isWholeStory(const verify::Witness& witness) {
  using Mark = verify::WitnessStep::Mark;
  const auto count = [&](std::size_t run, Mark mark) {
    const std::vector<verify::WitnessStep>& steps = witness.runs[run].steps;
    return std::count_if(steps.begin(), steps.end(),
                         [&](const verify::WitnessStep& step) { return step.mark == mark; });
  };
  return count(0, Mark::Parts) == 1 && count(1, Mark::Parts) == 1 &&
         count(0, Mark::Unmatched) + count(1, Mark::Unmatched) == 1;
}

std::string faultyWitness(const std::string& program, Tally& tally) {
  const Project project(program);
  const Errors errors(project, Mechanism::Static);
  tally.add("programs");
  tally.add("with a leak", errors.leak);
  tally.add("with an unconfined flow", errors.unconfined);
  if (errors.unconfined) {
    const verify::Report report = verifyBriefly(project, Property::Confinement, Mechanism::Static);
    tally.add("with an unconfined flow that has a witness", report.results[0].witness.has_value());
  }
  if (!errors.leak) return "";
  const verify::Report report = verifyBriefly(project, Property::NonDisclosure, Mechanism::Static);
  const verify::Result& result = report.results[0];
  tally.add("with a leak that has a witness", result.witness.has_value());
  tally.add("with a leak, yet secure", result.verdict == Verdict::Holds);
  return !result.witness || isWholeStory(*result.witness) ? "" : "unclear:\n" + renderText(report);
}

/// Verifies each property that the checker promises, under each mechanism.
std::string brokenPromise(const std::string& program, Tally& tally) {
  const Project project(program);
  tally.add("programs");
  // The mechanisms differ only at a spawn, and at a domain of unknown policy.
  const bool migrates = program.find("spawn ") != std::string::npos ||
                        program.find(" at foreign") != std::string::npos;
  for (const Mechanism mechanism : {Mechanism::Static, Mechanism::Dynamic, Mechanism::Annotated}) {
    if (mechanism != Mechanism::Static && !migrates) break;
    const Errors errors(project, mechanism);
    if (!errors.other.empty()) return "the generator promises good types: " + errors.other;
    if (mechanism == Mechanism::Static) {
      tally.add("accepted", !errors.any());
      tally.add("with a leak", errors.leak);
      tally.add("with an unconfined flow", errors.unconfined);
      tally.add("with an effect mismatch", errors.mismatch);
      for (const auto& [kind, text] : kConstructs) {
        tally.add(kind, !errors.any() && program.find(text) != std::string::npos);
      }
    }
    for (const Property property : verify::Options().properties) {
      if (!promises(errors, property)) continue;
      const verify::Report report = verifyBriefly(project, property, mechanism);
      const Verdict verdict = report.results[0].verdict;
      if (verdict == Verdict::Violated || !report.refusal.empty()) {
        return "accepted under " + std::string(nameOf(mechanism)) + ", but\n" + renderText(report);
      }
      tally.add("promises");
      tally.add("promises proved", verdict == Verdict::Holds);
      tally.add("promises left unknown", verdict == Verdict::Unknown);
    }
  }
  return "";
}

TEST(Soundness, WhatTheCheckerAcceptsIsNeverViolated) {
  Tally tally;
  Tally afterMending;
  expectNoCounterexample(programCount(), {}, [&](const std::string& program) -> std::string {
    if (std::string fault = brokenPromise(program, tally); !fault.empty()) return fault;
    const std::string other = mended(program);
    const std::string fault = other == program ? "" : brokenPromise(other, afterMending);
    return fault.empty() ? "" : "once mended to\n\n" + other + "\n" + fault;
  });
  if (HasFailure()) return;
  tally.print();
  std::cout << "and once mended:\n";
  afterMending.print();
  EXPECT_GT(tally.share("accepted", "programs"), 0.25);
  EXPECT_GT(tally.share("with a leak", "programs"), 0.25);
  EXPECT_GT(tally.share("with an unconfined flow", "programs"), 0.05);
  EXPECT_LT(tally.share("promises left unknown", "promises"), 0.25);
  for (const auto& [kind, text] : kConstructs) {
    EXPECT_GT(tally[kind] + afterMending[kind], programCount() / 50) << kind;
  }
}

// A verifier that found nothing would pass the test above.
TEST(Soundness, WhatTheCheckerRejectsOftenHasAWitness) {
  Tally tally;
  expectNoCounterexample(programCount() / 4, {},
                         [&](const std::string& program) { return faultyWitness(program, tally); });
  if (HasFailure()) return;
  tally.print();
  EXPECT_GT(tally.share("with a leak that has a witness", "with a leak"), 0.35);
  EXPECT_GT(tally.share("with an unconfined flow that has a witness", "with an unconfined flow"),
            0.2);
}

struct NeededDemand {
  Demand demand;
  const char* name;
  /// Leaks, and breaks no other demand. It follows `thread main at lax`.
  const char* leak;
  /// A random program that exposes it; a change to the generator or the rules may move it.
  std::uint64_t seed;
};

// In the order of `Demand`. `slow ()` takes longer if the secret is true.
constexpr NeededDemand kNeededDemands[] = {
    {Demand::AssignOrder, "AssignOrder", "= (slow (); vault) := (notice := true; true)", 5027},
    {Demand::AssignCell, "AssignCell", "= (if !secret then notice else board) := true", 2662},
    {Demand::AssignContent, "AssignContent", "= notice := !secret", 51},
    {Demand::RefContent, "RefContent", "= ref @ public !secret", 161},
    {Demand::SequenceOrder, "SequenceOrder", "= slow (); notice := true", 117},
    {Demand::OperandOrder, "OperandOrder", "= (slow (), notice := true)", 1285},
    {Demand::IfCondition, "IfCondition", "= if !secret then notice := true", 22},
    {Demand::MatchSubject, "MatchSubject", "= match !secret with | s -> notice := s end", 102},
    {Demand::ApplyOrder, "ApplyOrder", "= (slow (); fun () -> ()) (notice := true)", 853},
    {Demand::ApplyFunction, "ApplyFunction",
     "= (if !secret then (fun () -> notice := true) else (fun () -> ())) ()", 4},
    {Demand::WhileCondition, "WhileCondition", "= while !secret do notice := true", 382},
    {Demand::WhileBody, "WhileBody", "= while true do (notice := true; slow ())", 4723},
    {Demand::AllowedPosition, "AllowedPosition", "@ High = allowed Release then notice := true",
     127},
    {Demand::SpawnLevel, "SpawnLevel", "= if !secret then spawn at lax do ()", 4},
    {Demand::SpawnBody, "SpawnBody", "= if !secret then spawn at lax @ High do notice := true",
     518},
    {Demand::BoundPosition, "BoundPosition",
     "@ High = (fun () -> allowed Release then notice := true\n"
     "          : unit -[position public, writes public]-> unit) ()",
     1333},
};
static_assert(std::size(kNeededDemands) == static_cast<std::size_t>(Demand::BoundPosition));

/// The witness, if the checker without `demand` wrongly promises non-disclosure.
std::string leakMissedWithout(Demand demand, const std::string& program) {
  const Project project(program, {.weakened = demand});
  if (!promises(Errors(project, Mechanism::Static), Property::NonDisclosure)) return "";
  const verify::Report report = verifyBriefly(project, Property::NonDisclosure, Mechanism::Static);
  return report.results[0].verdict == Verdict::Violated ? renderText(report) : "";
}

bool exposes(const std::string& program, Demand demand) {
  const std::string accepted = mended(program, {.weakened = demand});
  return !leakMissedWithout(demand, accepted).empty() &&
         !promises(Errors(Project(accepted), Mechanism::Static), Property::NonDisclosure);
}

TEST(Weakening, EveryDemandIsNeeded) {
  for (const NeededDemand& needed : kNeededDemands) {
    const std::string program = std::string("import \"prelude.dsec\"\n") +
                                "def slow () = if !secret then ((); ())\nthread main at lax " +
                                needed.leak;
    EXPECT_TRUE(Errors(Project(program), Mechanism::Static).leak) << needed.name;
    EXPECT_NE(leakMissedWithout(needed.demand, program), "") << needed.name;
  }
}

// The net itself must catch each weakening, with no help from the programs above.
TEST(Weakening, RandomProgramsExposeEveryMissingDemand) {
  constexpr std::uint64_t kMostPrograms = 30'000;
  std::vector<NeededDemand> unexposed(std::begin(kNeededDemands), std::end(kNeededDemands));
  std::erase_if(unexposed, [](const NeededDemand& needed) {
    return exposes(generateProgram(needed.seed), needed.demand);
  });
  for (std::uint64_t seed = 0; seed < kMostPrograms && !unexposed.empty(); ++seed) {
    const std::string program = generateProgram(seed);
    const Errors errors(Project(program), Mechanism::Static);
    if (!errors.leak && !errors.mismatch) continue;
    std::erase_if(unexposed, [&](const NeededDemand& needed) {
      const bool exposed = exposes(program, needed.demand);
      if (exposed) std::cout << "  " << needed.name << " now has the seed " << seed << std::endl;
      return exposed;
    });
  }
  for (const NeededDemand& needed : unexposed) ADD_FAILURE() << needed.name << " went unnoticed";
}

}  // namespace
}  // namespace dsec::test
