#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "server/protocol/capabilities.h"
#include "server/protocol/environment.h"
#include "server/protocol/message.h"

namespace dsec::server {

enum class MessageType : std::uint8_t { Error = 1, Warning = 2, Info = 3 };

/// The editor, as something to talk to. For the session's thread.
class Client {
 public:
  using OnResponse = std::function<void(const Message&)>;

  explicit Client(Environment& environment) : environment_(environment) {}

  void reply(const Json& id, const Json& result);
  void replyError(const Json& id, ErrorCode code, std::string_view message);
  /// `topic` is that of `Environment::send`.
  void notify(std::string_view method, const Json& params, std::string topic = {});
  /// `diagnostics` is a serialised array. It replaces any for `uri` that have yet to leave.
  void publishDiagnostics(const std::string& uri, std::optional<std::int32_t> version,
                          std::string_view diagnostics);
  void showMessage(MessageType type, std::string_view text);
  /// `onResponse` is never called if the client does not answer.
  void request(std::string_view method, const Json& params, OnResponse onResponse = {});
  /// A request without params, of which one waiting to leave is as good as many.
  void requestRefresh(const std::string& method);
  void takeResponse(const Message& response);
  [[nodiscard]] std::int64_t nextRequestId() const { return lastRequestId_ + 1; }

  [[nodiscard]] const Capabilities& can() const { return capabilities_; }
  void setCapabilities(Capabilities capabilities) { capabilities_ = std::move(capabilities); }

 private:
  Environment& environment_;
  Capabilities capabilities_;
  std::int64_t lastRequestId_ = 0;
  std::map<std::int64_t, OnResponse> awaited_;
};

}  // namespace dsec::server
