#include "server/process/outbox.h"

#include <poll.h>

#include <cerrno>
#include <climits>
#include <utility>

#include "server/process/connection.h"

namespace dsec::server {
namespace {

constexpr std::size_t kMaxUnsentBytes = std::size_t{8} << 20U;

}  // namespace

void Outbox::send(std::string bytes, std::string topic) {
  const std::lock_guard lock(mutex_);
  // Waking the writer takes as long as checking an edit, so what cannot block is written here.
  if (unsentBytes_ == 0 && bytes.size() <= PIPE_BUF && isReadyFor(descriptor_, POLLOUT, 0)) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written == static_cast<ssize_t>(bytes.size())) return;
    if (written > 0) {
      bytes.erase(0, static_cast<std::size_t>(written));
      topic.clear();
    }
  }
  if (const auto older = byTopic_.extract(topic)) {
    unsentBytes_ -= older.mapped()->bytes.size();
    queue_.erase(older.mapped());
  }
  unsentBytes_ += bytes.size();
  const auto entry = queue_.insert(queue_.end(), {std::move(bytes), topic});
  if (!topic.empty()) byTopic_.emplace(std::move(topic), entry);
  changed_.notify_all();
}

bool Outbox::isFull() const {
  const std::lock_guard lock(mutex_);
  return unsentBytes_ > kMaxUnsentBytes;
}

void Outbox::writeForever(const std::function<void()>& onRoom) {
  constexpr std::size_t kSliceBytes = std::size_t{64} << 10U;
  for (;;) {
    const std::string bytes = takeNext();
    // In slices, so that `flush` can tell a slow reader from one that has stopped.
    for (std::size_t done = 0; done < bytes.size(); done += kSliceBytes) {
      const std::string_view slice = std::string_view(bytes).substr(done, kSliceBytes);
      const bool written = writeAll(slice);
      const std::lock_guard lock(mutex_);
      const bool wasFull = unsentBytes_ > kMaxUnsentBytes;
      unsentBytes_ -= slice.size();
      broken_ = !written;
      changed_.notify_all();
      if (broken_) return;
      if (wasFull && unsentBytes_ <= kMaxUnsentBytes) onRoom();
    }
  }
}

void Outbox::flush(std::chrono::milliseconds patience) {
  std::unique_lock lock(mutex_);
  while (unsentBytes_ > 0 && !broken_) {
    const std::size_t before = unsentBytes_;
    if (!changed_.wait_for(lock, patience, [&] { return unsentBytes_ != before; })) return;
  }
}

std::string Outbox::takeNext() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return !queue_.empty(); });
  Entry next = std::move(queue_.front());
  queue_.pop_front();
  byTopic_.erase(next.topic);
  return std::move(next.bytes);
}

bool Outbox::writeAll(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {
      isReadyFor(descriptor_, POLLOUT, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

}  // namespace dsec::server
