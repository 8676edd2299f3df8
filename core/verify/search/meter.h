#pragma once

#include <cstddef>
#include <exception>

#include "core/verify/verify.h"

namespace dsec::verify {

struct Interrupted : std::exception {};

/// How many words of memory count as one state against a bound, for states that are very large.
inline constexpr std::size_t kWordsPerState = 64;
/// How much work a search may do, on average, for each state that it is allowed.
inline constexpr std::size_t kWorkPerState = 16 * kWordsPerState;

/// Counts the states of the searches for one answer, reports progress, and ends them on request.
class Meter {
 public:
  Meter(const Options& options, Property property) : options_(options), progress_{property} {}

  void countState() {
    if (++progress_.states % 4096 == 0 && options_.progress) options_.progress(progress_);
    poll();
  }
  /// Throws `Interrupted`. Cheap enough for any loop.
  void poll() {
    if (polls_++ % 256 == 0 && options_.stop && options_.stop()) throw Interrupted();
  }
  [[nodiscard]] std::size_t states() const { return progress_.states; }

 private:
  const Options& options_;
  Progress progress_;
  std::size_t polls_ = 0;
};

}  // namespace dsec::verify
