#include "server/process/watchdog.h"

#include <unistd.h>

#include <algorithm>
#include <asio/post.hpp>
#include <csignal>

#include "host/native/platform.h"

namespace dsec::server {

Watchdog::Watchdog(int input)
    : input_(input),
      parent_(getppid()),
      signals_(context_, SIGINT, SIGTERM, SIGHUP),
      timer_(context_) {}

void Watchdog::follow(int processId) {
  asio::post(context_, [this, processId] { clients_.push_back(processId); });
}

std::string_view Watchdog::wait() {
  signals_.async_wait([this](const asio::error_code&, int) { conclude("a signal arrived"); });
  look();
  context_.run();
  return reason_;
}

void Watchdog::look() {
  constexpr std::chrono::milliseconds kInterval(500);
  constexpr std::chrono::seconds kPatience(3);
  const bool clientRuns = clients_.empty()
                              ? getppid() == parent_
                              : std::all_of(clients_.begin(), clients_.end(), host::isRunning);
  if (!clientRuns) return conclude("the client's process has ended");
  const bool stuck = !progressed_.exchange(false) && host::hasHungUp(input_);
  stuckFor_ = stuck ? stuckFor_ + kInterval : std::chrono::milliseconds();
  if (stuckFor_ >= kPatience) return conclude("the client has hung up");
  timer_.expires_after(kInterval);
  timer_.async_wait([this](const asio::error_code&) { look(); });
}

void Watchdog::conclude(std::string_view reason) {
  reason_ = reason;
  context_.stop();
}

}  // namespace dsec::server
