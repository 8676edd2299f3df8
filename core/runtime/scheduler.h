#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <random>

#include "core/runtime/thread.h"

namespace dsec::runtime {

/// Threads queue for turns of a random number of steps. A turn may be empty or a single step, so
/// every interleaving has a chance; a thread's place in its queue bounds its wait, however fast
/// others multiply.
///
/// The language has no way to wait but to spin. So threads that have long written nothing stand in
/// a second queue, and each queue gets half the turns: a crowd that polls a flag cannot use up the
/// run before the thread that is to set it gets there.
class Scheduler {
 public:
  struct Turn {
    Thread thread;
    std::uint64_t steps = 0;
  };

  explicit Scheduler(std::uint64_t seed) : random_(seed) {}

  void add(Thread thread);
  [[nodiscard]] bool isEmpty() const { return queues_[0].empty() && queues_[1].empty(); }
  /// Takes a thread out. If no other is left, its turn is as long as one can be.
  Turn next();

  template <typename Visit>
  void forEach(Visit visit) {
    for (std::deque<Thread>& queue : queues_) {
      for (Thread& thread : queue) visit(thread);
    }
  }

 private:
  /// Its output is fixed by the standard, which that of the distributions is not.
  std::mt19937_64 random_;
  std::uint64_t turns_ = 0;
  std::uint64_t bound_ = 0;                   ///< On the length of a turn, for the time being.
  std::array<std::deque<Thread>, 2> queues_;  ///< The active threads, then the quiet ones.
};

}  // namespace dsec::runtime
