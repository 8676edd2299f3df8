#pragma once

#include <cstdint>

#include "core/text/executor.h"

namespace dsec::ide {

/// For a loop of many small steps, such as one over the declarations of a file: asks only now and
/// then whether to stop, and keeps saying so once it is to. What a feature returns after it was
/// stopped is incomplete, and is to be thrown away.
class StopPoll {
 public:
  explicit StopPoll(const StopRequested& stop) : stop_(stop) {}

  bool operator()() {
    constexpr std::uint32_t kStepsBetweenPolls = 32;
    if (!isStopped_ && steps_++ % kStepsBetweenPolls == 0) isStopped_ = stop_ && stop_();
    return isStopped_;
  }

 private:
  const StopRequested& stop_;
  std::uint32_t steps_ = 0;
  bool isStopped_ = false;
};

}  // namespace dsec::ide
