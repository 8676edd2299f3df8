#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <queue>
#include <set>
#include <utility>
#include <vector>

#include "core/runtime/thread.h"

namespace dsec::runtime {

/// Holds the threads. The next to move is always the one whose `Clock` shows the earliest moment,
/// so no thread can change when another takes its steps.
///
/// Sleeping must not change that either. Take `while not !flag do (!secret; work ())`. If a sleeper
/// always woke at the start of its round, it would answer the flag sooner than one that writes to
/// `secret` keep awake. So a sleeper's clock runs on, and before a write wakes it, it is taken to
/// the point of its round at which it would be had it never slept.
class Scheduler {
 public:
  struct Woken {
    Thread* thread = nullptr;
    std::uint64_t stepsBehind = 0;  ///< Less than a round. Its clock has counted them already.
  };

  /// The thread is not ready yet.
  Thread& add(Thread thread);
  /// For a thread that is neither ready nor asleep.
  void remove(Thread& thread);

  void makeReady(Thread& thread) { ready_.emplace(thread.clock.moment(), thread.slot); }
  [[nodiscard]] bool hasReady() const { return !ready_.empty(); }
  /// The earliest of the ready threads, which then no longer counts as ready.
  Thread& takeNext();

  /// For a thread that stands at the head of its `sleepsIn`.
  void putToSleep(Thread& thread);
  /// Wakes those that wait for `cell`, which is about to change at `now`. They are not ready yet.
  std::vector<Woken> wake(Object& cell, Moment now);

  [[nodiscard]] bool isEmpty() const { return threads_.size() == freeSlots_.size(); }
  template <typename Visit>
  void forEach(Visit visit) {
    for (const std::unique_ptr<Thread>& thread : threads_) {
      if (thread) visit(*thread);
    }
  }

 private:
  using Slot = std::uint32_t;
  using Due = std::pair<Moment, Slot>;
  using Sleepers = std::set<std::pair<std::int64_t, Slot>>;

  /// The end of `sleepers_` if no thread waits for the cell.
  [[nodiscard]] Sleepers::const_iterator firstSleeperOn(const Object& cell) const;

  std::vector<std::unique_ptr<Thread>> threads_;
  std::vector<Slot> freeSlots_;
  std::priority_queue<Due, std::vector<Due>, std::greater<>> ready_;
  Sleepers sleepers_;  ///< By cell.
};

}  // namespace dsec::runtime
