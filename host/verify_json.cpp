#include "host/verify_json.h"

#include <nlohmann/json.hpp>

namespace dsec::host {
namespace {

nlohmann::json witnessStepJson(const verify::WitnessStep& step) {
  nlohmann::json mark;
  if (step.mark == verify::WitnessStep::Mark::Parts) mark = "parts";
  if (step.mark == verify::WitnessStep::Mark::Unmatched) mark = "unmatched";
  return {{"file", step.file},     {"line", step.line},     {"column", step.column},
          {"thread", step.thread}, {"domain", step.domain}, {"source", step.source},
          {"action", step.action}, {"mark", mark},          {"row", step.row}};
}

nlohmann::json witnessJson(const verify::Witness& witness) {
  nlohmann::json runs = nlohmann::json::array();
  for (const verify::WitnessRun& run : witness.runs) {
    nlohmann::json steps = nlohmann::json::array();
    for (const verify::WitnessStep& step : run.steps) steps.push_back(witnessStepJson(step));
    runs.push_back({{"title", run.title}, {"steps", std::move(steps)}});
  }
  nlohmann::json observer;
  if (!witness.observer.empty()) observer = witness.observer;
  return {{"observer", observer}, {"summary", witness.summary}, {"runs", std::move(runs)}};
}

}  // namespace

nlohmann::json findingJson(const verify::Result& result) {
  return {{"verdict", verify::nameOf(result.verdict)},
          {"witness", result.witness ? witnessJson(*result.witness) : nlohmann::json()},
          {"states", result.states},
          {"notes", result.notes}};
}

nlohmann::json verifyJson(const verify::Report& report) {
  nlohmann::json results = nlohmann::json::array();
  for (const verify::Result& result : report.results) {
    nlohmann::json entry = findingJson(result);
    entry["property"] = verify::nameOf(result.property);
    if (const std::optional<verify::Subject>& subject = result.subject) {
      entry["subject"] = {{"file", subject->file},
                          {"line", subject->line},
                          {"column", subject->column},
                          {"code", infoOf(subject->diagnostic.code).name},
                          {"title", subject->diagnostic.title}};
    }
    results.push_back(std::move(entry));
  }
  nlohmann::json answer = {{"results", std::move(results)}, {"interrupted", report.interrupted}};
  if (!report.refusal.empty()) answer["refusal"] = report.refusal;
  return answer;
}

}  // namespace dsec::host
