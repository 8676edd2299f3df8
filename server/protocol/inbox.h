#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <mutex>
#include <optional>

#include "server/protocol/message.h"

namespace dsec::server {

/// The messages that the loop has yet to take, in order. One thread pushes and one takes. Work in
/// hand polls it to learn that it has become pointless.
class Inbox {
 public:
  /// Blocks while the inbox is full, which in turn holds the client back.
  void waitForRoom();
  void push(Message message);
  std::optional<Message> take();

  [[nodiscard]] bool hasMessage() const { return count_ > 0; }
  [[nodiscard]] bool hasEdit() const { return editCount_ > 0; }
  [[nodiscard]] bool hasEditOf(const Json& uri) const;
  [[nodiscard]] bool hasCancellationOf(const Json& id) const;

 private:
  mutable std::mutex mutex_;
  std::condition_variable roomMade_;
  std::deque<Message> messages_;
  std::size_t bytes_ = 0;
  std::atomic<std::size_t> count_ = 0;
  std::atomic<std::size_t> editCount_ = 0;
  std::atomic<std::size_t> cancellationCount_ = 0;
};

}  // namespace dsec::server
