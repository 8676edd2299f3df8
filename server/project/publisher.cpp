#include "server/project/publisher.h"

#include <fmt/format.h>

#include <utility>

#include "core/diagnostics/problems.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

constexpr std::string_view kNoDiagnostics = "[]";

std::vector<Diagnostic> notChecked(FileId file, DiagnosticCode code, std::string_view reason,
                                   std::string help) {
  return {{.code = code,
           .location = {file, {}},
           .title = fmt::format("this file was not checked: {}", reason),
           .help = std::move(help)}};
}

/// For a client that would otherwise never show where the read is.
std::string relatedAsText(const Diagnostic& diagnostic, const Workspace& workspace) {
  std::string text;
  for (const Related& related : diagnostic.related) {
    const std::string& path = workspace.path(related.location.file);
    const std::string place = related.location.file == diagnostic.location.file
                                  ? "line"
                                  : path.substr(path.rfind('/') + 1) + ", line";
    text +=
        fmt::format("\n{} {}: {}", place, related.location.range.start.line + 1, related.message);
  }
  return text;
}

}  // namespace

Json diagnosticJson(const Diagnostic& diagnostic, const Project& project, Translator& translator,
                    const Capabilities& can) {
  constexpr int kUnnecessary = 1;
  Json json;
  json["range"] = translator.range(diagnostic.location.file, diagnostic.location.range);
  json["severity"] = diagnostic.isError() ? 1 : 2;
  json["code"] = infoOf(diagnostic.code).name;
  json["source"] = "dsec";
  std::string message = diagnostic.message();
  if (!can.relatedInformation) {
    message += relatedAsText(diagnostic, project.workspace());
  } else if (!diagnostic.related.empty()) {
    json["relatedInformation"] = arrayOf(diagnostic.related, [&](const Related& related) {
      return Json{{"location", translator.location(related.location)},
                  {"message", related.message}};
    });
  }
  json["message"] = std::move(message);
  if (can.unnecessaryTag && diagnostic.code == DiagnosticCode::UnusedFlow) {
    json["tags"] = Json::array({kUnnecessary});
  }
  return json;
}

void Publisher::noteClose(FileId file) {
  edited_.erase(file);
  published_.erase(file);
  send(project_.uriOf(file), nullptr, kNoDiagnostics);
}

bool Publisher::publishEdited(const StopRequested& stop) {
  if (edited_.empty()) return false;
  publish(*edited_.begin(), stop);
  return true;
}

bool Publisher::publishAffected(const StopRequested& stop) {
  if (publishEdited(stop)) return true;
  collectStale();
  if (!staleOpen_.empty()) {
    publish(*staleOpen_.begin(), stop);
    if (staleOpen_.empty()) askForRefresh();
  } else if (!staleClosed_.empty()) {
    publish(*staleClosed_.begin(), stop);
  } else {
    return false;
  }
  return true;
}

void Publisher::collectStale() {
  for (const FileId file : project_.takeStaleFiles()) {
    (project_.documentOf(file) != nullptr ? staleOpen_ : staleClosed_).insert(file);
  }
}

void Publisher::publish(FileId file, const StopRequested& stop) {
  const bool edited = edited_.contains(file);
  std::string diagnostics;
  try {
    if (edited) project_.refreshAround(file);
    const std::optional<std::vector<Diagnostic>> found = diagnose(file, stop);
    if (!found) return;
    diagnostics = serialised(*found);
  } catch (const std::exception& error) {
    environment_.log(fmt::format("cannot check {}: {}", project_.uriOf(file), error.what()));
    diagnostics = serialised(notChecked(file, DiagnosticCode::LimitExceeded,
                                        fmt::format("the checker failed ({})", error.what()),
                                        "an edit tries again; `dsec check` may say more"));
  }
  sendIfNew(file, std::move(diagnostics), edited);
  collectStale();
  for (std::set<FileId>* queue : {&edited_, &staleOpen_, &staleClosed_}) queue->erase(file);
}

std::optional<std::vector<Diagnostic>> Publisher::diagnose(FileId file, const StopRequested& stop) {
  const Workspace& workspace = project_.workspace();
  const Document* document = project_.documentOf(file);
  std::vector<Diagnostic> diagnostics;
  if (!project_.reportedUnder(file)) return diagnostics;
  if (!project_.update(file, stop)) return std::nullopt;
  if (document != nullptr && document->outOfSync) {
    return notChecked(file, DiagnosticCode::LimitExceeded,
                      "a change to it did not reach the server",
                      "close the file and open it again");
  }
  if (workspace.status(file) == FileSystem::Contents::Status::Unreadable) {
    if (!project_.isMember(file) || !environment_.stamp(workspace.path(file)).exists) {
      return diagnostics;
    }
    return notChecked(file, DiagnosticCode::ImportError, workspace.failure(file), "");
  }
  const CheckRules rules = project_.rulesOf(file);
  for (Problem& problem : problemsOf(workspace, file, rules.mechanism, rules.timing)) {
    diagnostics.push_back(std::move(problem.diagnostic));
  }
  return diagnostics;
}

std::string Publisher::serialised(const std::vector<Diagnostic>& diagnostics) {
  Translator translator(project_, client_.can());
  std::string list = "[";
  for (const Diagnostic& diagnostic : diagnostics) {
    if (list.size() > 1) list += ',';
    list += serialise(diagnosticJson(diagnostic, project_, translator, client_.can()));
  }
  list += ']';
  return list;
}

void Publisher::sendIfNew(FileId file, std::string diagnostics, bool always) {
  auto last = published_.extract(file);
  if (!last && !always && diagnostics == kNoDiagnostics) return;
  std::string uri = project_.uriOf(file);
  const bool sameUri = last && last.mapped().uri == uri;
  if (last && !sameUri) send(last.mapped().uri, nullptr, kNoDiagnostics);
  if (always || !sameUri || last.mapped().diagnostics != diagnostics) {
    send(uri, project_.documentOf(file), diagnostics);
  }
  if (diagnostics != kNoDiagnostics) published_[file] = {std::move(uri), std::move(diagnostics)};
}

void Publisher::send(const std::string& uri, const Document* document,
                     std::string_view diagnostics) {
  const std::string version =
      document != nullptr ? fmt::format(R"("version":{},)", document->version) : "";
  client_.notifySerialised(
      "textDocument/publishDiagnostics",
      fmt::format(R"({{"uri":{},{}"diagnostics":{}}})", serialise(uri), version, diagnostics), uri);
}

// An editor asks again by itself only about the document that was edited.
void Publisher::askForRefresh() {
  if (std::exchange(refreshedRevision_, project_.revision()) == project_.revision()) return;
  if (client_.can().refreshesHints) client_.requestRefresh("workspace/inlayHint/refresh");
  if (client_.can().refreshesTokens) client_.requestRefresh("workspace/semanticTokens/refresh");
}

}  // namespace dsec::server
