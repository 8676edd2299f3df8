#include "core/runtime/clock.h"

#include <algorithm>

namespace dsec::runtime {
namespace {

constexpr std::uint64_t kPeriod = std::uint64_t{1} << 24U;
/// On average, the delay before a turn is this fraction of what is left of the period.
constexpr std::uint64_t kDelaysPerPeriod = 16;
/// Most turns have at most 1, 2, 4, … or 128 steps. Short turns bring out races.
constexpr std::uint64_t kTurnScales = 8;
/// Whatever that scale, some turns may be long, which keeps the cost of switching low.
constexpr std::uint64_t kTurnsPerLongTurn = 8;
constexpr std::uint32_t kLongTurn = 256;

/// One round of SplitMix64. The standard's generators are too large to keep one for each thread.
std::uint64_t scrambled(std::uint64_t bits) {
  bits += 0x9E3779B97F4A7C15U;
  bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
  return bits ^ (bits >> 31U);
}

}  // namespace

Clock::Clock(std::uint64_t seed, std::uint32_t thread)
    : seed_(scrambled(seed)), key_(scrambled(~seed_ + thread)) {
  beginPeriod(0);
}

void Clock::count(std::uint64_t steps) {
  if (const std::uint64_t left = leftInTurn_ + leftAfterTurn_; steps >= left) {
    steps -= left;
    beginPeriod(periodStart_ + (1 + steps / kStepsPerPeriod) * kPeriod);
    steps %= kStepsPerPeriod;
  }
  for (; steps >= leftInTurn_; beginTurn()) steps -= leftInTurn_;
  leftInTurn_ -= static_cast<std::uint32_t>(steps);
}

std::uint64_t Clock::skipTo(Moment moment) {
  std::uint64_t steps = 0;
  if (moment.time >= periodStart_ + kPeriod) {
    const std::uint64_t periods = (moment.time - periodStart_) / kPeriod;
    steps = leftInTurn_ + leftAfterTurn_ + (periods - 1) * kStepsPerPeriod;
    beginPeriod(periodStart_ + periods * kPeriod);
  }
  for (; this->moment() < moment; beginTurn()) steps += leftInTurn_;
  return steps;
}

Clock Clock::spawn() {
  Clock child = *this;
  child.key_ = scrambled(~random_);
  child.beginPeriod(time_ + 1);
  beginTurn();
  return child;
}

void Clock::beginPeriod(std::uint64_t start) {
  periodStart_ = time_ = start;
  leftAfterTurn_ = kStepsPerPeriod;
  random_ = key_ ^ scrambled(start);
  // Threads share the scale, since a race may need short turns from several of them at once.
  scale_ = 1U << (scrambled(seed_ + start / kPeriod) % kTurnScales);
  beginTurn();
}

void Clock::beginTurn() {
  if (leftAfterTurn_ == 0) return beginPeriod(periodStart_ + kPeriod);
  random_ = scrambled(random_);
  const std::uint64_t forDelay = random_ & 0xFFFFU;
  const std::uint64_t forScale = (random_ >> 16U) & 0xFFFFU;
  const auto forLength = static_cast<std::uint32_t>(random_ >> 32U);

  const std::uint64_t longestDelay = 2 * (periodStart_ + kPeriod - time_) / kDelaysPerPeriod;
  time_ += (longestDelay * forDelay) >> 16U;
  const std::uint32_t longest = forScale % kTurnsPerLongTurn == 0 ? kLongTurn : scale_;
  leftInTurn_ = std::min(leftAfterTurn_, 1 + (forLength & (longest - 1)));
  leftAfterTurn_ -= leftInTurn_;
}

}  // namespace dsec::runtime
