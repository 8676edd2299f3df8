// What the checker accepts satisfies the definitions.

#include <gtest/gtest.h>

#include <algorithm>
#include <iostream>

#include "core/verify/verify.h"
#include "tests/generator/mending/mending.h"
#include "tests/properties/harness.h"
#include "tests/properties/promises.h"

namespace dsec::test {
namespace {

using verify::Property;
using verify::Verdict;

/// What an accepted program must contain, often enough, for the test to mean something. The
/// generator names its function-valued vars `slot`, and gives only lists a bracket after a space.
constexpr std::pair<const char*, const char*> kConstructs[] = {
    {"accepted, with a `fun`", "fun "},
    {"accepted, with a function from a var", "!slot"},
    {"accepted, with a local cell", "= ref @ "},
    {"accepted, with a list", " ["},
    {"accepted, with a `spawn`", "spawn "},
    {"accepted, with a `flow`", "flow "},
    {"accepted, with an `allowed`", "allowed "},
    {"accepted, with an `atomic`", "atomic "},
    {"accepted, with a declared type", "\ntype "},
    {"accepted, with the library", "import std"},
    {"accepted, with recursion", " again"},
    {"accepted, in several files", "//- "}};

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

std::string faultOf(const std::string& program, Tally& tally) {
  const Project project(program);
  const Errors errors(project, Mechanism::Static);
  if (!errors.other.empty()) return "the generator promises good types: " + errors.other;
  tally.add("programs");
  tally.add("accepted", !errors.any());
  tally.add("with a leak", errors.leak);
  tally.add("with an unconfined flow", errors.unconfined);
  tally.add("with an effect mismatch", errors.mismatch);
  tally.add("with what is not atomic", errors.notAtomic);
  for (const auto& [kind, text] : kConstructs) {
    tally.add(kind, !errors.any() && program.find(text) != std::string::npos);
  }
  return brokenPromise(project, errors, tally);
}

TEST(Soundness, WhatTheCheckerAcceptsIsNeverViolated) {
  Tally tally;
  Tally afterMending;
  expectNoCounterexample(
      programCount(), {.severalFiles = true}, [&](const std::string& program) -> std::string {
        if (std::string fault = faultOf(program, tally); !fault.empty()) return fault;
        const std::string other = mended(program);
        const std::string fault = other == program ? "" : faultOf(other, afterMending);
        return fault.empty() ? "" : "once mended to\n\n" + other + "\n" + fault;
      });
  if (!hasFullTally()) return;
  tally.print();
  std::cout << "and once mended:\n";
  afterMending.print();
  EXPECT_GT(tally.share("accepted", "programs"), 0.2);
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
  if (!hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("with a leak that has a witness", "with a leak"), 0.35);
  EXPECT_GT(tally.share("with an unconfined flow that has a witness", "with an unconfined flow"),
            0.2);
}

}  // namespace
}  // namespace dsec::test
