#include "cli/sarif.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <nlohmann/json.hpp>

#include "cli/diagnostics_json.h"
#include "cli/explain.h"
#include "core/syntax/tokens.h"
#include "host/percent_encoding.h"

namespace dsec::cli {
namespace {

using SarifJson = nlohmann::ordered_json;

constexpr const char* kSourceRoot = "%SRCROOT%";

/// GitHub refuses a run with more.
constexpr std::size_t kMostResults = 25'000;

/// In a SARIF message, braces mark placeholders and `[text](target)` is a link.
std::string escapedForMessage(std::string_view text, bool isBesideLinks = false) {
  const bool escapesBrackets = isBesideLinks || text.find("](") != std::string_view::npos;
  std::string escaped;
  for (const char each : text) {
    if (each == '{' || each == '}') escaped += each;
    if (escapesBrackets && (each == '[' || each == ']' || each == '\\')) escaped += '\\';
    escaped += each;
  }
  return escaped;
}

SarifJson sarifMessage(std::string_view text) { return {{"text", escapedForMessage(text)}}; }

SarifJson sarifLocation(Session& session, const Location& location, std::string_view message) {
  const std::string name = session.fileName(location.file);
  const auto [start, end] = userRange(session.workspace(), location);
  SarifJson place;
  place["artifactLocation"]["uri"] =
      (name.starts_with('/') ? "file://" : "") + host::percentEncoded(name);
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

/// Names a result by what an edit elsewhere leaves alone: its code, its declaration's name and the
/// tokens that it marks. Results that agree in all that are numbered in the order of their file.
class Fingerprints {
 public:
  explicit Fingerprints(const Workspace& workspace) : workspace_(workspace) {}

  std::string next(const Diagnostic& diagnostic) {
    const auto& [file, range] = diagnostic.location;
    const SourceFile& source = workspace_.source(file);
    const SourceFile::Place start = source.placeAt(range.start);
    const SourceFile::Place end = source.placeAt(range.end);
    const Decl& decl = source.decl(start.decl);
    const std::string_view upToEnd =
        std::string_view(decl.text).substr(0, end.decl == start.decl ? end.offset : kNone);
    std::uint64_t hash = kEmptyHash;
    addWord(hash, infoOf(diagnostic.code).name);
    addWord(hash, decl.name());
    Token token = nextCodeToken(upToEnd, start.offset);
    for (int count = 0; count < kMostTokens && token.kind != TokenKind::EndOfText; ++count) {
      addWord(hash, token.textIn(upToEnd));
      token = nextCodeToken(upToEnd, token.span.end);
    }
    return fmt::format("{:016x}:{}", hash, ++counts_[{file, hash}]);
  }

 private:
  /// Keeps the cost linear where results lie within each other.
  static constexpr int kMostTokens = 64;
  // FNV-1a, since the standard library's hashes differ between machines.
  static constexpr std::uint64_t kEmptyHash = 0xCBF29CE484222325;
  static constexpr std::uint64_t kHashPrime = 0x100000001B3;

  static void addWord(std::uint64_t& hash, std::string_view word) {
    for (const char byte : word) hash = (hash ^ static_cast<unsigned char>(byte)) * kHashPrime;
    hash *= kHashPrime;
  }

  const Workspace& workspace_;
  std::map<std::pair<FileId, std::uint64_t>, std::size_t> counts_;
};

SarifJson sarifResult(Session& session, Diagnostic diagnostic, const std::string& fingerprint) {
  // The library is no file of the repository, so a viewer could not show it.
  std::erase_if(diagnostic.related, [&](const Related& each) {
    return session.workspace().isLibrary(each.location.file);
  });
  const CodeInfo& info = infoOf(diagnostic.code);
  // GitHub shows a related location only where the message links to it.
  std::string text = escapedForMessage(diagnostic.message(), !diagnostic.related.empty());
  for (std::size_t id = 0; id < diagnostic.related.size(); ++id) {
    text += fmt::format("\n[{}]({})", escapedForMessage(diagnostic.related[id].message, true), id);
  }
  SarifJson result{{"ruleId", info.name},
                   {"ruleIndex", static_cast<int>(diagnostic.code)},
                   {"level", sarifLevel(info)},
                   {"message", {{"text", std::move(text)}}}};
  result["locations"].push_back(sarifLocation(session, diagnostic.location, ""));
  result["partialFingerprints"]["primaryLocationLineHash"] = fingerprint;
  for (const Related& related : diagnostic.related) {
    SarifJson place = sarifLocation(session, related.location, related.message);
    place["id"] = result["relatedLocations"].size();
    result["relatedLocations"].push_back(std::move(place));
  }
  if (const std::vector<Related> path = diagnostic.path(); !path.empty()) {
    result["codeFlows"].push_back(sarifCodeFlow(session, path));
  }
  if (diagnostic.leak) result["properties"]["kind"] = nameOf(*diagnostic.leak);
  return result;
}

/// In their order. Where there are too many, warnings are left out before errors.
SarifJson sarifResults(Session& session, const std::vector<Diagnostic>& diagnostics) {
  const auto errors = static_cast<std::size_t>(
      std::count_if(diagnostics.begin(), diagnostics.end(),
                    [](const Diagnostic& each) { return each.isError(); }));
  std::size_t errorsLeft = std::min(errors, kMostResults);
  std::size_t warningsLeft = kMostResults - errorsLeft;
  Fingerprints fingerprints(session.workspace());
  SarifJson results = SarifJson::array();
  for (const Diagnostic& diagnostic : diagnostics) {
    std::size_t& left = diagnostic.isError() ? errorsLeft : warningsLeft;
    if (left == 0) continue;
    --left;
    results.push_back(sarifResult(session, diagnostic, fingerprints.next(diagnostic)));
  }
  return results;
}

/// How code scanning is to rank a rule. One with no `severity` is not about security.
struct Ranking {
  std::string_view severity;  ///< From 7.0 on it is shown as high, and from 4.0 on as medium.
  std::string_view precision;
};

/// The security rules may reject a program that no run shows to be wrong; the others are exact.
Ranking rankingOf(DiagnosticCode code) {
  using enum DiagnosticCode;
  switch (code) {
    case IllegalFlow:
    case MissingFlow:
    case UnconfinedFlow: return {"7.5", "high"};
    case EffectMismatch: return {"6.5", "high"};
    case HiddenCharacter: return {"5.0", "very-high"};
    case TimingLeak:
    case NotAtomic: return {"4.0", "high"};
    case RefusedMigration: return {"3.0", "high"};
    case UnusedFlow: return {"2.0", "very-high"};
    case SyntaxError:
    case ImportError:
    case UnknownName:
    case DuplicateName:
    case TypeMismatch:
    case NotAValue:
    case IncompleteMatch:
    case LimitExceeded:
    case Encoding:
    case DiscardedValue: break;
  }
  return {"", "very-high"};
}

SarifJson sarifRule(const CodeInfo& info) {
  const std::string manual = manualInMarkdown(info.code);
  std::string firstParagraph = manual.substr(0, manual.find("\n\n"));
  std::replace(firstParagraph.begin(), firstParagraph.end(), '\n', ' ');
  const Ranking ranking = rankingOf(info.code);
  SarifJson properties{
      {"tags", SarifJson::array({ranking.severity.empty() ? "correctness" : "security"})},
      {"precision", ranking.precision},
      {"problem.severity", sarifLevel(info)}};
  if (!ranking.severity.empty()) properties["security-severity"] = ranking.severity;
  // Help takes no arguments, and viewers show its braces as they are.
  return {{"id", info.name},
          {"shortDescription", sarifMessage(info.summary)},
          {"fullDescription", {{"text", firstParagraph}}},
          {"help",
           {{"text", fmt::format("{}.\n{}", info.summary, manualForTerminal(info.code))},
            {"markdown", manual}}},
          {"defaultConfiguration", {{"level", sarifLevel(info)}}},
          {"properties", std::move(properties)}};
}

SarifJson sarifDriver() {
  SarifJson driver{{"name", "dsec"}, {"version", DSEC_VERSION}};
  for (const CodeInfo& info : allCodes()) driver["rules"].push_back(sarifRule(info));
  return driver;
}

}  // namespace

SarifJson sarifLog(Session& session, const std::vector<Diagnostic>& diagnostics) {
  SarifJson run;
  run["tool"]["driver"] = sarifDriver();
  run["originalUriBaseIds"][kSourceRoot]["uri"] =
      "file://" + host::percentEncoded(session.workingFolder());
  run["columnKind"] = "unicodeCodePoints";
  run["newlineSequences"] = {"\r\n", "\n", "\r"};
  run["results"] = sarifResults(session, diagnostics);
  SarifJson invocation{{"executionSuccessful", session.unreadable().empty()}};
  const auto notify = [&](const char* level, std::string_view text) {
    invocation["toolExecutionNotifications"].push_back(
        {{"level", level}, {"message", sarifMessage(text)}});
  };
  for (const auto& [name, reason] : session.unreadable()) {
    notify("error", fmt::format("cannot read {}: {}", name, reason));
  }
  if (diagnostics.size() > kMostResults) {
    const std::string cut =
        fmt::format("the results were cut to {} of {}, which is the most that code scanning takes",
                    kMostResults, diagnostics.size());
    notify("warning", cut);
    print("warning: " + cut + "\n", Stream::Err);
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
