#include "cli/diagnostics_json.h"

#include <nlohmann/json.hpp>

#include "core/text/columns.h"

namespace dsec::cli {
namespace {

nlohmann::ordered_json rangeJson(const Workspace& workspace, const Location& location) {
  const auto [start, end] = userRange(workspace, location);
  return {{"start", {{"line", start.line}, {"column", start.column}}},
          {"end", {{"line", end.line}, {"column", end.column}}}};
}

}  // namespace

Range userRange(const Workspace& workspace, const Location& location) {
  const auto convert = [&](Position position) -> Position {
    const std::string line = workspace.source(location.file).line(position.line);
    return {position.line + 1, columnFromBytes(line, position.column, ColumnUnit::CodePoint) + 1};
  };
  return {convert(location.range.start), convert(location.range.end)};
}

nlohmann::ordered_json diagnosticJson(Session& session, const Diagnostic& diagnostic) {
  auto related = nlohmann::ordered_json::array();
  for (const Related& each : diagnostic.related) {
    related.push_back({{"file", session.fileName(each.location.file)},
                       {"range", rangeJson(session.workspace(), each.location)},
                       {"message", each.message}});
  }
  nlohmann::ordered_json json{{"file", session.fileName(diagnostic.location.file)},
                              {"range", rangeJson(session.workspace(), diagnostic.location)},
                              {"severity", diagnostic.isError() ? "error" : "warning"},
                              {"code", infoOf(diagnostic.code).name},
                              {"message", diagnostic.message()},
                              {"related", std::move(related)}};
  if (diagnostic.leak) json["kind"] = nameOf(*diagnostic.leak);
  return json;
}

nlohmann::ordered_json diagnosticsJson(Session& session,
                                       const std::vector<Diagnostic>& diagnostics) {
  auto list = nlohmann::ordered_json::array();
  for (const Diagnostic& each : diagnostics) list.push_back(diagnosticJson(session, each));
  return list;
}

void printJson(const nlohmann::ordered_json& value) {
  // Escaping all but ASCII keeps bidirectional and C1 controls away from a terminal.
  print(value.dump(2, ' ', true, nlohmann::ordered_json::error_handler_t::replace));
  print("\n");
}

}  // namespace dsec::cli
