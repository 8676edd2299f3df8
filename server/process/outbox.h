#pragma once

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <functional>
#include <list>
#include <map>
#include <mutex>
#include <string>
#include <string_view>

namespace dsec::server {

/// The messages that have yet to leave, in order. A client that does not read blocks only the
/// thread in `writeForever`; what waits meanwhile is bounded, because a message replaces an older
/// one on its topic, and because the loop pauses while the outbox `isFull`.
class Outbox {
 public:
  explicit Outbox(int descriptor) : descriptor_(descriptor) {}

  void send(std::string bytes, std::string topic);
  [[nodiscard]] bool isFull() const;
  /// Calls `onRoom` whenever it has ceased to be full. Returns when the client is gone.
  void writeForever(const std::function<void()>& onRoom);
  /// Waits until all has left, or until nothing has for `patience`.
  void flush(std::chrono::milliseconds patience);

 private:
  struct Entry {
    std::string bytes;
    std::string topic;
  };
  using Queue = std::list<Entry>;

  std::string takeNext();
  [[nodiscard]] bool writeAll(std::string_view bytes) const;

  int descriptor_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Queue queue_;
  std::map<std::string, Queue::iterator> byTopic_;
  std::size_t unsentBytes_ = 0;  ///< Those of the message being written too.
  bool broken_ = false;
};

}  // namespace dsec::server
