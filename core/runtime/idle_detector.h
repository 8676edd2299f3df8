#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/runtime/heap.h"

namespace dsec::runtime {

/// A round of a loop that leaves the thread and the store as they were. The thread would repeat it
/// until one of `cells` changes.
struct IdleRound {
  std::uint64_t steps = 0;
  std::vector<Object*> cells;  ///< Those that it reads or writes, each once.
};

/// Finds out that one thread is going round in circles, in a `while` or through tail calls.
///
/// That takes a log of what the thread does, so the detector only watches now and then. When it
/// does so has no bearing on the run, since sleeping has none; see `Scheduler`.
///
/// Each `now` is the number of steps that the thread has taken.
class IdleDetector {
 public:
  /// Where a round can begin: a test of a loop's condition, or a tail call.
  struct Head {
    std::uint32_t base = 0;
    std::uint32_t pc = 0;
    std::span<const Value> call;  ///< The closure and the arguments. Empty for a `while`.
  };

  IdleDetector();
  IdleDetector(IdleDetector&&) noexcept;
  IdleDetector& operator=(IdleDetector&&) noexcept;
  ~IdleDetector();

  /// From this step on, `passHead` is to be called before each head.
  [[nodiscard]] std::uint64_t nextWatch() const { return nextWatch_; }
  /// `cellCount` is the number of the newest cell of the run.
  std::optional<IdleRound> passHead(const Head& head, std::uint64_t now, std::int64_t cellCount);

  /// While this holds, the detector is to be told of all that follows.
  [[nodiscard]] bool isWatching() const { return watch_ != nullptr; }
  /// A read, or a write of what was there already.
  void saw(Object& cell, std::uint64_t now);
  void created(Object& cell, std::uint64_t now);
  void changed(Object& cell, std::uint64_t now);
  void leftLoop(std::uint32_t base, std::uint32_t head);
  void leftCall(std::uint32_t base);
  void endedTurn(std::uint64_t now);

  /// Stops watching for a while: the thread has done something, or memory is short.
  void rest(std::uint64_t now);
  /// Starts afresh at `now`, and does not watch before.
  void restart(std::uint64_t now);
  void mark(Heap& heap) const;

 private:
  struct Watch;

  std::unique_ptr<Watch> watch_;
  std::uint64_t start_ = 0;
  /// Many threads end within a few steps, and are spared the cost.
  std::uint64_t nextWatch_ = 3;
};

}  // namespace dsec::runtime
