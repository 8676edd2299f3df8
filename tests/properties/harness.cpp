#include "tests/properties/harness.h"

#include <gtest/gtest.h>
#include <rapidcheck/detail/TestListenerAdapter.h>

#include <iostream>
#include <sstream>
#include <utility>
#include <vector>

#include "core/diagnostics/problem.h"
#include "core/diagnostics/problems.h"
#include "tests/generator/arbitrary.h"

namespace dsec::test {
namespace {

struct Listing {
  std::string text;
  friend std::ostream& operator<<(std::ostream& out, const Listing& listing) {
    return out << listing.text;
  }
};

}  // namespace

std::size_t programCount() { return sampleSize("DSEC_PROPERTY_PROGRAMS", 200); }
std::uint64_t propertySeed() { return numberFromEnvironment("DSEC_PROPERTY_SEED", 1); }

bool hasFullTally() { return !testing::Test::HasFailure() && !isShortRun(); }

void expectProperty(std::size_t count, const std::function<void()>& property) {
  rc::detail::TestParams parameters;
  parameters.seed = propertySeed();
  parameters.maxSuccess = static_cast<int>(count);
  rc::detail::TestListenerAdapter silent;
  const rc::detail::TestResult result = rc::detail::checkTestable(
      [&] { property(); }, rc::detail::TestMetadata(), parameters, silent);
  if (result.is<rc::detail::SuccessResult>()) return;
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  ADD_FAILURE() << message.str();
}

void expectNoCounterexample(std::size_t count, const GeneratorOptions& options,
                            const Objection& objection) {
  // RapidCheck would show a string on one line, with escapes.
  const rc::Gen<Listing> listings =
      rc::gen::map(programs(options), [](std::string text) { return Listing{std::move(text)}; });
  expectProperty(count, [&] {
    const std::string problem = objection((*listings).text);
    if (!problem.empty()) RC_FAIL(problem);
  });
}

Errors::Errors(const Project& project, Mechanism mechanism, Timing timing) {
  std::vector<Problem> problems;
  for (const FileId file : project.workspace.program(project.main)) {
    if (project.workspace.isLibrary(file)) continue;
    for (Problem& problem : problemsOf(project.workspace, file, mechanism, timing)) {
      problems.push_back(std::move(problem));
    }
  }
  for (const Problem& problem : problems) {
    switch (problem.diagnostic.code) {
      case DiagnosticCode::IllegalFlow:
      case DiagnosticCode::MissingFlow: leak = true; break;
      case DiagnosticCode::UnconfinedFlow: unconfined = true; break;
      case DiagnosticCode::EffectMismatch: mismatch = true; break;
      case DiagnosticCode::NotAtomic: notAtomic = true; break;
      case DiagnosticCode::TimingLeak: hasTimingWarning = true; break;
      default:
        if (!problem.diagnostic.isError()) break;
        other = "line " + std::to_string(problem.diagnostic.location.range.start.line + 1) + ": " +
                problem.diagnostic.message();
    }
  }
}

double Tally::share(const std::string& kind, const std::string& whole) const {
  return static_cast<double>((*this)[kind]) / static_cast<double>((*this)[whole]);
}

void Tally::print() const {
  for (const auto& [kind, count] : counts_) std::cout << "  " << kind << ": " << count << "\n";
}

}  // namespace dsec::test
