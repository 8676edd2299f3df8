#include <stdexcept>

#include "core/verify/verify.h"

namespace dsec::verify {

std::string_view nameOf(Property property) {
  switch (property) {
    case Property::NonDisclosure: return "non-disclosure";
    case Property::Confinement: return "confinement";
    case Property::NonInterference: return "non-interference";
  }
  throw std::logic_error("a property of no known kind");
}

std::string_view nameOf(Verdict verdict) {
  switch (verdict) {
    case Verdict::Holds: return "holds";
    case Verdict::Violated: return "violated";
    case Verdict::Unknown: return "unknown";
    case Verdict::Confirmed: return "confirmed";
    case Verdict::Refuted: return "refuted";
  }
  throw std::logic_error("a verdict of no known kind");
}

std::optional<Property> propertyNamed(std::string_view name) {
  for (const Property property : Options().properties) {
    if (nameOf(property) == name) return property;
  }
  return std::nullopt;
}

void renameFiles(Report& report, const std::function<std::string(const std::string&)>& nameOfFile) {
  for (Result& result : report.results) {
    if (result.subject) result.subject->file = nameOfFile(result.subject->file);
    if (!result.witness) continue;
    for (WitnessRun& run : result.witness->runs) {
      for (WitnessStep& step : run.steps) step.file = nameOfFile(step.file);
    }
  }
}

}  // namespace dsec::verify
