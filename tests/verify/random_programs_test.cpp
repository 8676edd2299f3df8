// Holds the verdicts on single diagnostics against those on whole programs, and every witness
// against its replay. DSEC_PROPERTY_PROGRAMS asks for more programs.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdint>
#include <ctime>
#include <iostream>
#include <map>
#include <string>

#include "core/diagnostics/problems.h"
#include "tests/generator/generator.h"
#include "tests/support/samples.h"
#include "tests/verify/verifying.h"

namespace dsec::test {
namespace {

using verify::Property;
using verify::Verdict;

class Comparison {
 public:
  /// What is wrong with the verifier's answers, or nothing.
  std::string objectionTo(const std::string& program) {
    const Project project(program);
    const verify::Report whole = verify::verifyProgram(project.workspace, project.main,
                                                       {.maxStates = 3'000, .maxValues = 6});
    if (!whole.refusal.empty()) return whole.refusal;
    for (const verify::Result& result : whole.results) {
      if (result.discardedWitnesses > 0) return "a false witness:\n" + renderText(whole);
      counts["witnesses of a property"] += result.witness ? 1 : 0;
    }
    std::map<Property, std::map<Verdict, int>> found;
    for (const Problem& problem : problemsOf(project.workspace, project.main, Mechanism::Static)) {
      const std::clock_t before = std::clock();
      const verify::Report report =
          verify::verifyDiagnostics(project.workspace, project.main, {&problem, 1}, options_);
      if (report.results.empty()) continue;
      const verify::Result& result = report.results[0];
      if (result.discardedWitnesses > 0) return "a false witness:\n" + renderText(report);
      ++found[result.property][result.verdict];
      if (!canBeWitnessed(problem)) continue;
      ++counts[std::string(nameOf(result.verdict))];
      const bool isReal =
          !result.notes.empty() && result.notes[0].find("is real") != std::string::npos;
      counts["unknown, but real through another read or flow"] += isReal ? 1 : 0;
      if (!result.witness) continue;
      slowest = std::max(slowest, static_cast<double>(std::clock() - before) / CLOCKS_PER_SEC);
      if (whole.results[0].verdict == Verdict::Holds &&
          result.property == Property::NonDisclosure) {
        return "confirmed in a secure program:\n" + renderText(report);
      }
    }
    for (const verify::Result& result : {whole.results[0], whole.results[1]}) {
      if (result.verdict != Verdict::Violated) continue;
      const int confirmed = found[result.property][Verdict::Confirmed];
      // An `effect-mismatch` stays unknown, and bears on both properties.
      const int unknown = found[Property::NonDisclosure][Verdict::Unknown] +
                          found[Property::Confinement][Verdict::Unknown];
      if (confirmed + unknown == 0) return "all refuted, yet:\n" + renderText(whole);
      ++counts["violated properties"];
      counts["violated properties with a confirmed error"] += confirmed > 0 ? 1 : 0;
    }
    return "";
  }

  std::map<std::string, int> counts;
  double slowest = 0;

 private:
  verify::Options options_{.maxStates = 20'000};
};

TEST(RandomPrograms, WitnessesStandAndVerdictsAgree) {
  const std::uint64_t count = test::sampleSize("DSEC_PROPERTY_PROGRAMS", 150);
  Comparison comparison;
  for (std::uint64_t seed = 0; seed < count; ++seed) {
    const std::string program = generateProgram(seed);
    const std::string objection = comparison.objectionTo(program);
    EXPECT_TRUE(objection.empty()) << objection << "\nseed " << seed << "\n" << program;
  }
  std::map<std::string, int>& counts = comparison.counts;
  for (const auto& [kind, number] : counts) std::cout << number << "\t" << kind << "\n";
  std::cout << comparison.slowest << "\tseconds of CPU for the slowest confirmation\n";
  if (test::isShortRun()) return;
  EXPECT_GT(counts["confirmed"], counts["unknown"]);
  EXPECT_GT(counts["refuted"], 0);
  EXPECT_GT(counts["violated properties with a confirmed error"],
            0.8 * counts["violated properties"]);
}

}  // namespace
}  // namespace dsec::test
