#pragma once

#include <cstddef>
#include <functional>

namespace dsec {

/// Threads that the host lends to the core. This base class uses the calling thread alone.
class Executor {
 public:
  virtual ~Executor() = default;
  /// Calls `job` with 0 to `count - 1`, in any order and perhaps at once, and waits for all.
  virtual void forEach(std::size_t count, const std::function<void(std::size_t)>& job) {
    for (std::size_t index = 0; index < count; ++index) job(index);
  }
};

/// Polled during long work, which stops when it returns true. An empty one never stops it.
using StopRequested = std::function<bool()>;

}  // namespace dsec
