#include "server/protocol/inbox.h"

#include <algorithm>
#include <utility>

namespace dsec::server {
namespace {

constexpr std::size_t kMaxWaitingMessages = 1024;
constexpr std::size_t kMaxWaitingBytes = std::size_t{16} << 20U;

}  // namespace

void Inbox::waitForRoom() {
  std::unique_lock lock(mutex_);
  roomMade_.wait(lock, [&] { return count_ < kMaxWaitingMessages && bytes_ < kMaxWaitingBytes; });
}

void Inbox::push(Message message) {
  const std::lock_guard lock(mutex_);
  if (message.isCancellation()) ++cancellationCount_;
  if (message.isEdit()) ++editCount_;
  bytes_ += message.bytes;
  messages_.push_back(std::move(message));
  ++count_;
}

std::optional<Message> Inbox::take() {
  const std::lock_guard lock(mutex_);
  if (messages_.empty()) return std::nullopt;
  Message message = std::move(messages_.front());
  messages_.pop_front();
  --count_;
  if (message.isCancellation()) --cancellationCount_;
  if (message.isEdit()) --editCount_;
  bytes_ -= message.bytes;
  roomMade_.notify_one();
  return message;
}

bool Inbox::hasEditOf(const Json& uri) const {
  if (!hasEdit()) return false;
  const std::lock_guard lock(mutex_);
  return std::any_of(messages_.begin(), messages_.end(), [&](const Message& message) {
    return message.isEdit() && message.documentUri() == uri;
  });
}

bool Inbox::hasCancellationOf(const Json& id) const {
  if (cancellationCount_ == 0) return false;
  const std::lock_guard lock(mutex_);
  return std::any_of(messages_.begin(), messages_.end(), [&](const Message& message) {
    return message.isCancellation() && valueAt(message.params, {"id"}) == id;
  });
}

}  // namespace dsec::server
