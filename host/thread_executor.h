#pragma once

#include <cstddef>
#include <functional>

#include "core/text/executor.h"

namespace dsec::host {

/// Runs jobs on the calling thread and on helpers that last for one `forEach`, so that it costs
/// nothing while idle. Any thread may call it. A `forEach` within a job stays on that job's thread.
/// The first exception that a job throws stops the rest, and is thrown again to the caller.
class ThreadExecutor : public Executor {
 public:
  /// One thread for each processor that this process may use.
  ThreadExecutor();
  explicit ThreadExecutor(std::size_t threads) : threads_(threads) {}

  void forEach(std::size_t count, const std::function<void(std::size_t)>& job) override;

 private:
  std::size_t threads_;
};

}  // namespace dsec::host
