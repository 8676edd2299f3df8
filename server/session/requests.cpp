#include "server/session/requests.h"

#include <fmt/format.h>

#include <chrono>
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
                               editingFeature(),    annotationsFeature(), securityFeature()} {
  for (const Feature& feature : features_) {
    for (const Handler& handler : feature.handlers) handlers_[handler.method] = &handler;
  }
}

void Requests::announce(Json& capabilities) const {
  for (const Feature& feature : features_) feature.announce(parts_.client.can(), capabilities);
}

void Requests::answer(Message message) {
  constexpr std::size_t kMaxWaiting = 64;
  const auto found = handlers_.find(message.method);
  if (found == handlers_.end()) {
    throw RequestError(ErrorCode::MethodNotFound, fmt::format("unknown method {}", message.method));
  }
  const Handler& handler = *found->second;
  if (handler.needs != Handler::Needs::Everything) return run(handler, message);

  // An edit that left out some files would break them.
  const bool edits = handler.trait == Handler::Trait::EditsFiles;
  if (edits && !parts_.indexer.isComplete()) parts_.indexer.search();
  if (!parts_.indexer.isBusy()) return run(handler, message);
  if (waiting_.size() == kMaxWaiting) {
    throw RequestError(ErrorCode::RequestFailed, "the workspace is still being indexed");
  }
  waiting_.push_back(std::move(message));
}

bool Requests::resume() {
  if (waiting_.empty() || parts_.indexer.isBusy()) return false;
  Message message = std::move(waiting_.front());
  waiting_.pop_front();
  const Json id = message.id;
  replyToFailure(parts_.client, id, [&] { answer(std::move(message)); });
  return true;
}

void Requests::dropIf(const std::function<bool(const Message&)>& matches, ErrorCode code,
                      std::string_view reason) {
  std::erase_if(waiting_, [&](const Message& message) {
    if (!matches(message)) return false;
    parts_.client.replyError(message.id, code, reason);
    return true;
  });
}

void Requests::run(const Handler& handler, const Message& message) {
  using Clock = std::chrono::steady_clock;
  // In a small file an answer costs less than asking again, and is never given up.
  constexpr std::uint32_t kLargeFileLines = 2000;
  constexpr std::chrono::milliseconds kPatience(100);

  const Json& uri = message.documentUri();
  const Document* document = uri.is_string() ? parts_.project.document(stringOf(uri)) : nullptr;
  const bool large =
      document != nullptr &&
      parts_.project.workspace().source(document->file).lineCount() >= kLargeFileLines;
  const Clock::time_point yieldsAt =
      Clock::now() + (handler.trait == Handler::Trait::Repeated ? Clock::duration() : kPatience);
  std::optional<ErrorCode> stopped;
  const StopRequested stop = [&] {
    if (parts_.inbox.hasCancellationOf(message.id)) stopped = ErrorCode::RequestCancelled;
    if (!stopped && large && parts_.inbox.hasEditOf(uri) && Clock::now() >= yieldsAt) {
      stopped = ErrorCode::ContentModified;
    }
    return stopped.has_value();
  };

  const Json result = stop() ? Json() : compute(handler, message, stop);
  if (stopped == ErrorCode::RequestCancelled) throw RequestError(*stopped, kRequestCancelled);
  if (stopped) throw RequestError(*stopped, kDocumentChanged);
  parts_.client.reply(message.id, result);
}

Json Requests::compute(const Handler& handler, const Message& message, const StopRequested& stop) {
  using enum Handler::Needs;
  Project& project = parts_.project;
  if (handler.needs == Everything) catchUp(handler, stop);
  FileId file = kNone;
  if (handler.needs != Nothing && !message.method.starts_with("workspace/")) {
    const std::optional<FileId> found = project.fileOf(stringOf(message.documentUri()));
    if (!found) return nullptr;
    file = *found;
    project.requireInSync(file);
    if (handler.needs != Text && !project.update(file, stop)) return nullptr;
  }
  if (stop()) return nullptr;
  Request request{.params = message.params,
                  .project = project,
                  .workspace = project.workspace(),
                  .client = parts_.client,
                  .can = parts_.client.can(),
                  .settings = parts_.settings,
                  .environment = parts_.environment,
                  .translator = Translator(project, parts_.client.can()),
                  .stop = stop,
                  .file = file};
  return handler.answer(request);
}

void Requests::catchUp(const Handler& handler, const StopRequested& stop) {
  if (handler.trait == Handler::Trait::EditsFiles) parts_.disk.startSweep();
  while (!stop() && (parts_.disk.sweepNext() || parts_.publisher.publishAffected(stop))) {
  }
  // Features search every known file, and some of those have no diagnostics to keep them fresh.
  for (FileId file = 0; file < parts_.project.workspace().fileCount() && !stop(); ++file) {
    if (!parts_.project.reportedUnder(file)) parts_.project.update(file, stop);
  }
}

}  // namespace dsec::server
