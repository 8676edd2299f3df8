#include "server/session/requests.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <optional>
#include <utility>

namespace dsec::server {

void replyToFailure(Client& client, const Json& id, const std::function<void()>& work) {
  try {
    work();
  } catch (const RequestError& error) {
    client.replyError(id, error.code(), error.what());
  } catch (const Json::exception& error) {
    client.replyError(id, ErrorCode::InvalidParams, error.what());
  } catch (const std::exception& error) {
    client.replyError(id, ErrorCode::InternalError,
                      fmt::format("dsec-ls failed: {}", error.what()));
  }
}

Requests::Requests(Parts parts)
    : parts_(parts), features_{navigationFeature(), symbolsFeature(),     typingFeature(),
                               editingFeature(),    codeActionsFeature(), annotationsFeature(),
                               securityFeature()} {
  for (const Feature& feature : features_) {
    for (const Handler& handler : feature.handlers) handlers_[handler.method] = &handler;
  }
}

void Requests::announce(Json& capabilities) const {
  for (const Feature& feature : features_) feature.announce(parts_.client.can(), capabilities);
}

void Requests::answer(Message message) {
  const auto found = handlers_.find(message.method);
  if (found == handlers_.end()) {
    throw RequestError(ErrorCode::MethodNotFound, fmt::format("unknown method {}", message.method));
  }
  Waiting request{std::move(message), *found->second};
  lookAtDisk(request.handler);
  if (!isReady(request) || !attempt(request, whenToGiveWay(request))) setAside(std::move(request));
}

bool Requests::resume() {
  const auto next = std::find_if(waiting_.begin(), waiting_.end(),
                                 [&](const Waiting& request) { return isReady(request); });
  if (next == waiting_.end()) return false;
  if (attempt(*next, whenToGiveWay(*next))) waiting_.erase(next);
  return true;
}

void Requests::finishReady() {
  waiting_.remove_if(
      [&](Waiting& request) { return isReady(request) && attempt(request, [] { return false; }); });
}

bool Requests::isWaitingOn(const Document& document) const {
  return std::any_of(waiting_.begin(), waiting_.end(),
                     [&](const Waiting& request) { return documentOf(request) == &document; });
}

void Requests::noteChange(const Document& document, std::int32_t version, const Excerpt& lines) {
  waiting_.remove_if([&](Waiting& request) {
    if (documentOf(request) != &document) return false;
    request.asked.noteChange(version, lines);
    if (!request.asked.isTooFarBack()) return false;
    parts_.client.replyError(request.message.id, ErrorCode::ContentModified, kDocumentChanged);
    return true;
  });
}

void Requests::dropIf(const std::function<bool(const Message&)>& matches, ErrorCode code,
                      std::string_view reason) {
  waiting_.remove_if([&](const Waiting& request) {
    if (!matches(request.message)) return false;
    parts_.client.replyError(request.message.id, code, reason);
    return true;
  });
}

bool Requests::isReady(const Waiting& request) const {
  if (request.awaitsWorker()) return false;
  return !request.handler.needsAllFiles() || !parts_.indexer.isBusy();
}

Document* Requests::documentOf(const Waiting& request) const {
  const Json& uri = request.message.documentUri();
  return uri.is_string() ? parts_.project.document(stringOf(uri)) : nullptr;
}

Requests::GivesWay Requests::whenToGiveWay(const Waiting& request) const {
  using Clock = std::chrono::steady_clock;
  // In a small file, answering mostly costs less than coming back to the request.
  constexpr std::chrono::milliseconds kPatience(3);
  const Inbox& inbox = parts_.inbox;
  if (!request.asked.isPresent()) return [&inbox] { return inbox.hasMessage(); };
  const Document* document = documentOf(request);
  if (document != nullptr &&
      parts_.project.workspace().source(document->file).lineCount() >= kLargeFileLines) {
    return [&inbox] { return inbox.hasEdit(); };
  }
  return
      [&inbox, end = Clock::now() + kPatience] { return inbox.hasEdit() && Clock::now() >= end; };
}

// No client reports every change in time, so a list that must be complete starts from the disk.
void Requests::lookAtDisk(const Handler& handler) {
  if (handler.needs == Handler::Needs::Disk) {
    parts_.indexer.search();
    parts_.disk.startSweep();
  } else if (handler.needsAllFiles() && parts_.indexer.owesSearch()) {
    parts_.indexer.search();
  }
}

void Requests::setAside(Waiting request) {
  constexpr std::size_t kMaxWaiting = 64;
  if (waiting_.size() == kMaxWaiting) {
    const auto outdated = std::find_if(waiting_.begin(), waiting_.end(),
                                       [](const Waiting& each) { return !each.asked.isPresent(); });
    if (outdated != waiting_.end()) {
      parts_.client.replyError(outdated->message.id, ErrorCode::ContentModified, kDocumentChanged);
      waiting_.erase(outdated);
    } else if (isReady(request) && attempt(request, [] { return false; })) {
      return;
    } else {
      throw RequestError(ErrorCode::RequestFailed, "too many requests are waiting; try again");
    }
  }
  waiting_.push_back(std::move(request));
}

bool Requests::attempt(Waiting& request, const GivesWay& givesWay) {
  const Json& id = request.message.id;
  bool isCancelled = false;
  bool hasGivenWay = false;
  bool isAnswered = true;
  const StopRequested stop = [&] {
    isCancelled = isCancelled || parts_.inbox.hasCancellationOf(id);
    hasGivenWay = !isCancelled && (hasGivenWay || givesWay());
    return isCancelled || hasGivenWay;
  };
  replyToFailure(parts_.client, id, [&] {
    Json result;
    try {
      if (!stop()) result = compute(request, stop);
    } catch (const std::exception&) {
      // A handler that was stopped may have refused because of what it had yet to see.
      if (!isCancelled && !hasGivenWay) throw;
    }
    if (isCancelled) throw RequestError(ErrorCode::RequestCancelled, kRequestCancelled);
    isAnswered = !hasGivenWay && !request.awaitsWorker();
    if (isAnswered) parts_.client.reply(id, result);
  });
  return isAnswered;
}

Json Requests::compute(Waiting& request, const StopRequested& stop) {
  using enum Handler::Needs;
  const Handler& handler = request.handler;
  const Message& message = request.message;
  Project& project = parts_.project;
  while (handler.needsAllFiles() && !stop() &&
         (parts_.disk.sweepNext() || parts_.publisher.publishAffected(stop))) {
  }
  if (stop()) return nullptr;

  // Nothing is published from here on, since the text may be an earlier one.
  std::optional<EarlierVersion::Visit> visit;
  if (!request.asked.isPresent()) visit.emplace(project, *documentOf(request), request.asked);
  if (handler.needsAllFiles()) updateAllFiles(handler, stop);
  FileId file = kNone;
  if (handler.needs != Nothing && !message.method.starts_with("workspace/")) {
    const std::optional<FileId> found = project.fileOf(stringOf(message.documentUri()));
    if (!found) return nullptr;
    file = *found;
    project.requireInSync(file);
    if (handler.needs != Text && !project.update(file, stop)) return nullptr;
  }
  if (stop()) return nullptr;
  Request context{.params = message.params,
                  .project = project,
                  .workspace = project.workspace(),
                  .client = parts_.client,
                  .can = parts_.client.can(),
                  .settings = parts_.settings,
                  .environment = parts_.environment,
                  .indexer = parts_.indexer,
                  .errand = request.errand,
                  .translator = Translator(project, parts_.client.can()),
                  .stop = stop,
                  .file = file,
                  .isOvertaken = visit.has_value()};
  return handler.answer(context);
}

// Publishing has done the reported files, but it passes over one in which the checker fails.
void Requests::updateAllFiles(const Handler& handler, const StopRequested& stop) {
  Project& project = parts_.project;
  for (FileId file = 0; file < project.workspace().fileCount() && !stop(); ++file) {
    if (handler.needs == Handler::Needs::Disk || !project.reportedUnder(file)) {
      project.update(file, stop);
    }
  }
}

}  // namespace dsec::server
