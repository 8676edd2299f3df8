#include "tests/properties/promises.h"

#include <algorithm>

namespace dsec::test {
namespace {

/// The mechanisms differ only at a spawn, and at a domain of unknown policy.
bool dependsOnMechanism(const Project& project) {
  const auto& files = project.files.contents;
  return std::any_of(files.begin(), files.end(), [](const auto& file) {
    return file.second.find("spawn ") != std::string::npos ||
           file.second.find(" at foreign") != std::string::npos;
  });
}

std::string brokenPromiseUnder(Mechanism mechanism, const Project& project, const Errors& errors,
                               Tally& tally) {
  for (const verify::Property property : verify::Options().properties) {
    if (!promises(errors, property)) continue;
    const verify::Report report = verifyBriefly(project, property, mechanism);
    const verify::Verdict verdict = report.results[0].verdict;
    if (verdict == verify::Verdict::Violated || !report.refusal.empty()) {
      return "accepted under " + std::string(nameOf(mechanism)) + ", but\n" + renderText(report);
    }
    tally.add("promises");
    tally.add("promises proved", verdict == verify::Verdict::Holds);
    tally.add("promises left unknown", verdict == verify::Verdict::Unknown);
  }
  return "";
}

}  // namespace

verify::Report verifyBriefly(const Project& project, verify::Property property,
                             Mechanism mechanism) {
  return verify::verifyProgram(
      project.workspace, project.main,
      {.properties = {property}, .mechanism = mechanism, .maxStates = 3'000, .maxValues = 6});
}

bool promises(const Errors& errors, verify::Property property) {
  if (errors.voidsPromises()) return false;
  if (property == verify::Property::NonDisclosure) return !errors.leak;
  return property == verify::Property::Confinement ? !errors.unconfined : !errors.any();
}

std::string brokenPromise(const Project& project, const Errors& errors, Tally& tally) {
  std::string fault = brokenPromiseUnder(Mechanism::Static, project, errors, tally);
  if (errors.voidsPromises() || !dependsOnMechanism(project)) return fault;
  for (const Mechanism mechanism : {Mechanism::Dynamic, Mechanism::Annotated}) {
    if (!fault.empty()) break;
    const Errors own(project, mechanism);
    if (own.any() && !errors.any()) {
      return "accepted under static, but not under " + std::string(nameOf(mechanism));
    }
    fault = brokenPromiseUnder(mechanism, project, own, tally);
  }
  return fault;
}

}  // namespace dsec::test
