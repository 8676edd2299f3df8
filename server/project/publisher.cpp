#include "server/project/publisher.h"

#include <fmt/format.h>

#include <utility>

namespace dsec::server {
namespace {

constexpr std::string_view kNoDiagnostics = "[]";

}  // namespace

void Publisher::noteClose(FileId file) {
  forget(file);
  client_.publishDiagnostics(project_.uriOf(file), {}, kNoDiagnostics);
}

void Publisher::reopen(Document& document) {
  forget(document.file);
  project_.reopen(document);
  noteEdit(document.file);
}

void Publisher::promoteBufferAt(const std::string& path) {
  if (Document* other = project_.documentAt(path)) reopen(*other);
}

void Publisher::forget(FileId file) {
  edited_.erase(file);
  published_.erase(file);
  writers_.erase(file);
  statuses_.erase(file);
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
  std::optional<std::string> diagnostics;
  try {
    if (edited) project_.refreshAround(file);
    diagnostics = diagnose(file, stop);
    if (!diagnostics) return;
  } catch (const std::exception& error) {
    environment_.log(fmt::format("cannot check {}: {}", project_.uriOf(file), error.what()));
    diagnostics = notChecked(file, DiagnosticCode::LimitExceeded,
                             fmt::format("the checker failed ({})", error.what()),
                             "an edit tries again; `dsec check` may say more");
  }
  sendIfNew(file, std::move(*diagnostics), edited);
  if (const Document* document = project_.documentOf(file)) sendStatusIfNew(*document);
  collectStale();
  for (std::set<FileId>* queue : {&edited_, &staleOpen_, &staleClosed_}) queue->erase(file);
}

std::optional<std::string> Publisher::diagnose(FileId file, const StopRequested& stop) {
  const Workspace& workspace = project_.workspace();
  const Document* document = project_.documentOf(file);
  if (!project_.reportedUnder(file)) return std::string(kNoDiagnostics);
  if (!project_.update(file, stop)) return std::nullopt;
  if (document != nullptr && document->outOfSync) {
    return notChecked(file, DiagnosticCode::LimitExceeded,
                      "a change to it did not reach the server",
                      "close the file and open it again");
  }
  if (workspace.status(file) == FileSystem::Contents::Status::Unreadable) {
    if (!project_.isUnreadMember(file)) return std::string(kNoDiagnostics);
    return notChecked(file, DiagnosticCode::ImportError, workspace.failure(file), "");
  }
  const std::optional<SharedProblems> problems = project_.problems(file, stop);
  if (!problems) return std::nullopt;
  if (document == nullptr) return DiagnosticWriter(project_, client_.can()).write(*problems);
  return writers_.try_emplace(file, project_, client_.can()).first->second.write(*problems);
}

std::string Publisher::notChecked(FileId file, DiagnosticCode code, std::string_view reason,
                                  std::string help) const {
  const Diagnostic diagnostic{.code = code,
                              .location = {file, {}},
                              .title = fmt::format("this file was not checked: {}", reason),
                              .help = std::move(help)};
  return fmt::format("[{}]", DiagnosticWriter(project_, client_.can()).write(diagnostic));
}

void Publisher::sendStatusIfNew(const Document& document) {
  if (!sendsStatus_) return;
  const RuleChoices::Choice choice =
      project_.ruleChoices().choose(project_.workspace().path(document.file));
  if (std::exchange(statuses_[document.file], choice) == choice) return;
  Json status = choice.json();
  status["uri"] = document.uri;
  client_.notify("dsec/status", status);
}

void Publisher::sendIfNew(FileId file, std::string diagnostics, bool always) {
  auto last = published_.extract(file);
  if (!last && !always && diagnostics == kNoDiagnostics) return;
  std::string uri = project_.uriOf(file);
  const bool sameUri = last && last.mapped().uri == uri;
  if (last && !sameUri) client_.publishDiagnostics(last.mapped().uri, {}, kNoDiagnostics);
  if (always || !sameUri || last.mapped().diagnostics != diagnostics) {
    const Document* document = project_.documentOf(file);
    client_.publishDiagnostics(
        uri, document != nullptr ? std::optional(document->version) : std::nullopt, diagnostics);
  }
  if (diagnostics != kNoDiagnostics) published_[file] = {std::move(uri), std::move(diagnostics)};
}

// An editor asks again by itself only about the document that was edited.
void Publisher::askForRefresh() {
  if (std::exchange(refreshedRevision_, project_.revision()) == project_.revision()) return;
  if (client_.can().refreshesHints) client_.requestRefresh("workspace/inlayHint/refresh");
  if (client_.can().refreshesTokens) client_.requestRefresh("workspace/semanticTokens/refresh");
}

}  // namespace dsec::server
