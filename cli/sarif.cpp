#include "cli/sarif.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <nlohmann/json.hpp>

#include "cli/diagnostics_json.h"

namespace dsec::cli {
namespace {

using SarifJson = nlohmann::ordered_json;

constexpr const char* kSourceRoot = "%SRCROOT%";

std::string percentEncoded(std::string_view path) {
  constexpr std::string_view kUnreserved = "/-._~";
  std::string uri;
  for (const char each : path) {
    const auto byte = static_cast<unsigned char>(each);
    const bool isPlain =
        std::isalnum(byte) != 0 || kUnreserved.find(each) != std::string_view::npos;
    uri += isPlain ? std::string(1, each) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

/// In a SARIF message, braces mark placeholders and `[text](target)` is a link.
SarifJson sarifMessage(std::string_view text) {
  const bool looksLikeLink = text.find("](") != std::string_view::npos;
  std::string escaped;
  for (const char each : text) {
    if (each == '{' || each == '}') escaped += each;
    if (looksLikeLink && (each == '[' || each == ']' || each == '\\')) escaped += '\\';
    escaped += each;
  }
  return {{"text", escaped}};
}

SarifJson sarifLocation(Session& session, const Location& location, std::string_view message) {
  const std::string name = session.fileName(location.file);
  const auto [start, end] = userRange(session.workspace(), location);
  SarifJson place;
  place["artifactLocation"]["uri"] =
      (name.starts_with('/') ? "file://" : "") + percentEncoded(name);
  if (!name.starts_with('/')) place["artifactLocation"]["uriBaseId"] = kSourceRoot;
  place["region"] = {{"startLine", start.line},
                     {"startColumn", start.column},
                     {"endLine", end.line},
                     {"endColumn", end.column}};
  SarifJson json{{"physicalLocation", std::move(place)}};
  if (!message.empty()) json["message"] = sarifMessage(message);
  return json;
}

SarifJson sarifCodeFlow(Session& session, const std::vector<Related>& places) {
  SarifJson thread;
  for (const Related& place : places) {
    thread["locations"].push_back(
        {{"location", sarifLocation(session, place.location, place.message)}});
  }
  SarifJson flow;
  flow["threadFlows"].push_back(std::move(thread));
  return flow;
}

const char* sarifLevel(const CodeInfo& info) {
  return info.severity == Severity::Error ? "error" : "warning";
}

SarifJson sarifResult(Session& session, const Diagnostic& diagnostic) {
  const CodeInfo& info = infoOf(diagnostic.code);
  SarifJson result{{"ruleId", info.name},
                   {"ruleIndex", static_cast<int>(diagnostic.code)},
                   {"level", sarifLevel(info)},
                   {"message", sarifMessage(diagnostic.message())}};
  result["locations"].push_back(sarifLocation(session, diagnostic.location, ""));
  for (const Related& related : diagnostic.related) {
    SarifJson place = sarifLocation(session, related.location, related.message);
    place["id"] = result["relatedLocations"].size();
    result["relatedLocations"].push_back(std::move(place));
  }
  if (const std::vector<Related> path = diagnostic.path(); !path.empty()) {
    result["codeFlows"].push_back(sarifCodeFlow(session, path));
  }
  return result;
}

SarifJson sarifDriver() {
  SarifJson driver{{"name", "dsec"}, {"version", DSEC_VERSION}};
  for (const CodeInfo& info : allCodes()) {
    driver["rules"].push_back(
        {{"id", info.name},
         {"shortDescription", sarifMessage(info.summary)},
         {"help", sarifMessage(fmt::format("{}. See `dsec explain {}`.", info.summary, info.name))},
         {"defaultConfiguration", {{"level", sarifLevel(info)}}}});
  }
  return driver;
}

}  // namespace

SarifJson sarifLog(Session& session, const std::vector<Diagnostic>& diagnostics,
                   std::span<const std::string> failures) {
  SarifJson run;
  run["tool"]["driver"] = sarifDriver();
  run["originalUriBaseIds"][kSourceRoot]["uri"] =
      "file://" + percentEncoded(session.workingFolder());
  run["columnKind"] = "unicodeCodePoints";
  run["newlineSequences"] = {"\r\n", "\n", "\r"};
  run["results"] = SarifJson::array();
  for (const Diagnostic& diagnostic : diagnostics) {
    run["results"].push_back(sarifResult(session, diagnostic));
  }
  SarifJson invocation{{"executionSuccessful", failures.empty()}};
  for (const std::string& failure : failures) {
    invocation["toolExecutionNotifications"].push_back(
        {{"level", "error"}, {"message", sarifMessage(failure)}});
  }
  run["invocations"].push_back(std::move(invocation));
  SarifJson log{{"$schema",
                 "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/"
                 "sarif-schema-2.1.0.json"},
                {"version", "2.1.0"}};
  log["runs"].push_back(std::move(run));
  return log;
}

}  // namespace dsec::cli
