#pragma once

#include <cstddef>

#include "core/text/executor.h"

namespace dsec::ide {

/// For a loop of many small steps, such as one over the declarations of a file: asks only now and
/// then whether to stop, and keeps saying so once it is to. What a feature returns after it was
/// stopped is incomplete, and is to be thrown away.
class StopPoll {
 public:
  explicit StopPoll(const StopRequested& stop) : stop_(stop) {}

  /// `weight` is how many small steps the work that comes next is worth.
  bool operator()(std::size_t weight = 1) {
    steps_ += weight;
    if (!isStopped_ && steps_ > kStepsBetweenPolls) {
      steps_ = weight;
      isStopped_ = stop_ && stop_();
    }
    return isStopped_;
  }

 private:
  static constexpr std::size_t kStepsBetweenPolls = 32;

  const StopRequested& stop_;
  std::size_t steps_ = kStepsBetweenPolls;
  bool isStopped_ = false;
};

}  // namespace dsec::ide
