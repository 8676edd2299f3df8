#pragma once

#include <algorithm>
#include <cstdint>
#include <exception>

#include "core/runtime/run.h"

namespace dsec::runtime {

/// Ends a run from however deep in its work.
struct RunStopped : std::exception {
  explicit RunStopped(RunStatus why) : status(why) {}
  RunStatus status;
};

/// Holds steps, and the work that is no step, against the limit. The schedule never looks at it.
class WorkMeter {
 public:
  /// Short enough that a request to stop is soon seen.
  static constexpr std::uint64_t kWorkBetweenPolls = 4096;

  explicit WorkMeter(const RunOptions& options) : limit_(options.maxSteps), stop_(options.stop) {}

  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  [[nodiscard]] std::uint64_t extraWork() const { return extraWork_; }
  [[nodiscard]] std::uint64_t left() const { return limit_ - steps_ - extraWork_; }

  // Each takes no more than is left.
  void addSteps(std::uint64_t count) { steps_ += count; }
  void addExtraWork(std::uint64_t amount) { extraWork_ += amount; }

  // Each may throw RunStopped.

  void requireRoomForAStep() const {
    if (left() == 0) throw RunStopped(RunStatus::StepLimit);
  }
  void spendExtraWork(std::uint64_t amount) {
    const bool fits = amount <= left();
    addExtraWork(std::min(amount, left()));
    if (!fits) throw RunStopped(RunStatus::StepLimit);
    poll();
  }
  void poll() {
    if (steps_ + extraWork_ < nextPoll_) return;
    if (stop_ && stop_()) throw RunStopped(RunStatus::Interrupted);
    nextPoll_ = steps_ + extraWork_ + kWorkBetweenPolls;
  }

  /// After something that may have taken long.
  void pollSoon() { nextPoll_ = 0; }

 private:
  std::uint64_t limit_;
  const StopRequested& stop_;
  std::uint64_t steps_ = 0;
  std::uint64_t extraWork_ = 0;
  std::uint64_t nextPoll_ = 0;
};

}  // namespace dsec::runtime
