#include "server/session/session.h"

#include <fmt/format.h>

#include <chrono>
#include <utility>

namespace dsec::server {

Session::Session(Environment& environment, Inbox& inbox)
    : environment_(environment),
      inbox_(inbox),
      client_(environment),
      project_(environment),
      publisher_(project_, client_, environment),
      indexer_(project_, client_, environment),
      disk_(project_, indexer_, publisher_, client_, environment),
      commands_(project_, client_, environment, inbox),
      requests_({project_, client_, environment, inbox, settings_, indexer_, disk_, publisher_}) {}

bool Session::step() {
  try {
    const bool worked = !exited_ && work();
    for (const std::string& complaint : project_.ruleChoices().takeComplaints()) {
      client_.showMessage(MessageType::Error, complaint);
    }
    return worked;
  } catch (const std::exception& error) {
    const std::string text = fmt::format("dsec-ls failed: {}", error.what());
    environment_.log(text);
    client_.showMessage(MessageType::Error, text);
    return true;
  }
}

bool Session::work() {
  const bool serving = phase_ == Phase::Serving;
  const StopRequested editWaits = [this] { return inbox_.hasEdit(); };
  if (serving && !editWaits() && publisher_.publishEdited(editWaits)) return true;
  if (std::optional<Message> message = inbox_.take()) {
    handle(std::move(*message));
    return true;
  }
  return serving && (publisher_.publishAffected([this] { return inbox_.hasMessage(); }) ||
                     indexer_.adoptNext() || requests_.resume() || disk_.sweepNext());
}

void Session::handle(Message message) {
  const auto start = std::chrono::steady_clock::now();
  const std::string method = message.method;
  const Json id = message.id;
  if (message.mayHideEdit) project_.noteLostMessage();
  switch (message.kind) {
    case Message::Kind::Response: return client_.takeResponse(message);
    case Message::Kind::Invalid: return client_.replyError(id, message.errorCode, message.error);
    case Message::Kind::TooLarge:
      client_.replyError(id, message.errorCode, message.error);
      return client_.showMessage(
          MessageType::Error,
          fmt::format("dsec-ls cannot check the file that was just sent: {}.", message.error));
    case Message::Kind::Request:
      replyToFailure(client_, id, [&] { handleRequest(std::move(message)); });
      break;
    case Message::Kind::Notification: handleNotification(message); break;
  }
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - start;
  environment_.log(fmt::format("{} took {:.2f} ms", method, taken.count()));
}

void Session::handleRequest(Message message) {
  if (phase_ == Phase::ShutDown) {
    throw RequestError(ErrorCode::InvalidRequest, "the server has shut down");
  }
  if (message.method == "initialize") return client_.reply(message.id, initialize(message.params));
  if (phase_ == Phase::Uninitialised) {
    throw RequestError(ErrorCode::ServerNotInitialized, "`initialize` must come first");
  }
  if (message.method == "shutdown") {
    shutDown();
    return client_.reply(message.id, nullptr);
  }
  beginServing();
  if (message.method == "workspace/executeCommand") {
    return commands_.execute(message.id, message.params);
  }
  requests_.answer(std::move(message));
}

void Session::handleNotification(const Message& message) {
  static const std::map<std::string_view, void (Session::*)(const Json&)> kHandlers{
      {"$/cancelRequest", &Session::cancelRequest},
      {"textDocument/didChange", &Session::changeDocument},
      {"textDocument/didClose", &Session::closeDocument},
      {"textDocument/didOpen", &Session::openDocument},
      {"textDocument/didSave", &Session::saveDocument},
      {"window/workDoneProgress/cancel", &Session::cancelProgress},
      {"workspace/didChangeConfiguration", &Session::changeConfiguration},
      {"workspace/didChangeWatchedFiles", &Session::changeFiles},
      {"workspace/didChangeWorkspaceFolders", &Session::changeFolders},
      {"workspace/didCreateFiles", &Session::changeFiles},
      {"workspace/didDeleteFiles", &Session::changeFiles},
      {"workspace/didRenameFiles", &Session::changeFiles},
  };
  exited_ = message.method == "exit";
  if (exited_ || phase_ == Phase::Uninitialised || phase_ == Phase::ShutDown) return;
  beginServing();
  const auto handler = kHandlers.find(message.method);
  if (handler == kHandlers.end()) return;
  try {
    (this->*handler->second)(message.params);
  } catch (const Json::exception& error) {
    environment_.log(fmt::format("{} has invalid params: {}", message.method, error.what()));
  }
}

}  // namespace dsec::server
