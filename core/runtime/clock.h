#pragma once

#include <compare>
#include <cstdint>

namespace dsec::runtime {

/// A point in simulated time.
struct Moment {
  std::uint64_t time = 0;
  std::uint64_t tieBreak = 0;
  auto operator<=>(const Moment&) const = default;
};

/// Says when one thread takes each of its steps.
///
/// The answer depends on the seed, on the thread's own steps and on those that its ancestors took
/// before it started, and on nothing else. The checker sees to it that no secret decides how many
/// steps precede a public write, so no secret decides when that write happens.
///
/// Time is cut into periods. In each, a thread takes `kStepsPerPeriod` steps, in turns of random
/// length at random moments. That the sum is fixed lets a sleeping thread skip whole periods.
class Clock {
 public:
  static constexpr std::uint32_t kStepsPerPeriod = 512;

  Clock() = default;
  /// For the declared thread of that number.
  Clock(std::uint64_t seed, std::uint32_t thread);

  /// When the next step is due.
  [[nodiscard]] Moment moment() const { return {time_, key_}; }
  /// How many steps are due at that moment. Never 0.
  [[nodiscard]] std::uint32_t stepsLeftInTurn() const { return leftInTurn_; }

  void count(std::uint64_t steps);
  /// Counts all the steps that are due before `moment`, and returns how many they are.
  std::uint64_t skipTo(Moment moment);
  /// Counts a `spawn`, which ends the turn, and returns the clock of the new thread.
  Clock spawn();

 private:
  void beginPeriod(std::uint64_t start);
  void beginTurn();

  std::uint64_t seed_ = 0;
  std::uint64_t key_ = 0;  ///< Differs between threads.
  std::uint64_t random_ = 0;
  std::uint64_t periodStart_ = 0;
  std::uint64_t time_ = 0;
  std::uint32_t leftInTurn_ = 1;
  std::uint32_t leftAfterTurn_ = 0;  ///< In this period.
  std::uint32_t scale_ = 1;          ///< The most steps that a usual turn has, in this period.
};

}  // namespace dsec::runtime
