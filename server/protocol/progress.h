#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string>

#include "server/protocol/client.h"

namespace dsec::server {

/// One piece of slow work as the user sees it: its progress, where the client can show any, and
/// whether it has been cancelled. For the session's thread, but for `isCancelled`.
class Progress {
 public:
  /// Reports under `clientToken` if that is a token, and else asks the client for one.
  static std::shared_ptr<Progress> begin(Client& client, std::string title,
                                         const Json& clientToken = nullptr);
  Progress(Client& client, std::string title) : client_(client), title_(std::move(title)) {}

  void report(std::string_view message, std::optional<std::size_t> percentage = std::nullopt);
  void end();

  void cancel() { cancelled_ = true; }
  [[nodiscard]] bool isCancelled() const { return cancelled_; }
  [[nodiscard]] bool hasToken(const Json& token) const { return shown_ && token == token_; }

 private:
  void show();
  void sendValue(Json value, std::string topic = {});

  Client& client_;
  std::string title_;
  Json token_;
  bool shown_ = false;
  bool ended_ = false;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace dsec::server
