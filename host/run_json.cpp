#include "host/run_json.h"

#include <nlohmann/json.hpp>
#include <utility>

namespace dsec::host {
namespace {

nlohmann::json datumJson(const runtime::Datum& datum);

nlohmann::json recordJson(const runtime::Datum& record) {
  nlohmann::json fields = nlohmann::json::object();
  for (std::size_t slot = 0; slot < record.parts.size(); ++slot) {
    fields[record.fields[slot]] = datumJson(record.parts[slot]);
  }
  return fields;
}

nlohmann::json datumJson(const runtime::Datum& datum) {
  using Kind = runtime::Datum::Kind;
  switch (datum.kind) {
    case Kind::Unit: return nullptr;
    case Kind::Bool: return datum.number != 0;
    case Kind::Int: return datum.number;
    case Kind::String: return datum.text;
    case Kind::Cell: return {{"ref", datumJson(datum.parts.front())}};
    case Kind::Function: return {{"fun", true}};
    case Kind::Omitted: return {{"omitted", true}};
    case Kind::Record: return recordJson(datum);
    case Kind::Variant:
      return {{"constructor", datum.text},
              {"value", datum.parts.empty() ? nlohmann::json() : datumJson(datum.parts.front())}};
    case Kind::Tuple:
    case Kind::List: break;
  }
  nlohmann::json parts = nlohmann::json::array();
  for (const runtime::Datum& part : datum.parts) parts.push_back(datumJson(part));
  return parts;
}

nlohmann::json refusalJson(const runtime::Refusal& refusal, const runtime::FileNamer& fileName) {
  return {{"file", fileName(refusal.location.file)},
          {"line", refusal.location.range.start.line + 1},
          {"domain", refusal.domain},
          {"allows", refusal.allows},
          {"lacking", refusal.lacking},
          {"message", runtime::describe(refusal)}};
}

nlohmann::json waitJson(const runtime::Wait& wait, const runtime::FileNamer& fileName) {
  return {{"file", fileName(wait.location.file)},
          {"line", wait.location.range.start.line + 1},
          {"cells", wait.cells},
          {"message", runtime::describe(wait)}};
}

}  // namespace

nlohmann::json runJson(const runtime::RunResult& result, const runtime::FileNamer& fileName) {
  nlohmann::json store = nlohmann::json::object();
  for (const runtime::VarResult& var : result.store) store[var.name] = datumJson(var.value);
  nlohmann::json threads = nlohmann::json::array();
  for (const runtime::ThreadResult& thread : result.threads) {
    nlohmann::json entry = {
        {"name", thread.name}, {"domain", thread.domain}, {"status", nameOf(thread.status)}};
    if (thread.refusal != kNone) {
      entry["refusal"] = refusalJson(result.refusals[thread.refusal], fileName);
    }
    if (thread.wait != kNone) entry["waiting"] = waitJson(result.waits[thread.wait], fileName);
    threads.push_back(std::move(entry));
  }
  nlohmann::json json = {{"status", nameOf(result.status)},
                         {"steps", result.steps},
                         {"store", std::move(store)},
                         {"threads", std::move(threads)},
                         {"unlistedThreads", result.unlistedThreads}};
  if (result.isDeadlock) json["deadlock"] = true;
  if (result.extraWork > 0) json["extraWork"] = result.extraWork;
  return json;
}

nlohmann::json traceEventJson(const runtime::TraceEvent& event,
                              const runtime::FileNamer& fileName) {
  return {{"step", event.step},
          {"kind", nameOf(event.kind)},
          {"thread", event.thread},
          {"domain", event.domain},
          {"policy", event.inForce},
          {"subject", event.subject},
          {"outcome", event.outcome},
          {"file", fileName(event.location.file)},
          {"line", event.location.range.start.line + 1}};
}

}  // namespace dsec::host
