#pragma once

#include <asio/io_context.hpp>
#include <asio/signal_set.hpp>
#include <asio/steady_timer.hpp>
#include <atomic>
#include <chrono>
#include <string_view>
#include <vector>

namespace dsec::server {

/// Finds out when nobody wants the server any more. It has a thread of its own, so that it does so
/// even while the loop is busy, or is waiting for a client that does not read.
class Watchdog {
 public:
  explicit Watchdog(int input);

  /// Until one is named, the process that started this one stands for the client.
  void follow(int processId);
  /// The loop is getting on with the messages that remain.
  void noteProgress() { progressed_ = true; }
  /// Blocks until the server is to end, and says why.
  std::string_view wait();

 private:
  void look();
  void conclude(std::string_view reason);

  int input_;
  pid_t parent_;
  std::vector<int> clients_;
  asio::io_context context_;
  asio::signal_set signals_;
  asio::steady_timer timer_;
  std::atomic<bool> progressed_ = false;
  std::chrono::milliseconds stuckFor_{};
  std::string_view reason_;
};

}  // namespace dsec::server
