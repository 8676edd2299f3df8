#include "core/runtime/clock.h"

#include <gtest/gtest.h>

namespace dsec::runtime {
namespace {

TEST(Clock, CountingManyStepsIsCountingOneAtATime) {
  Clock slow(3, 0);
  Clock fast = slow;
  for (const std::uint64_t steps : {0U, 1U, 511U, 512U, 513U, 7U, 1024U, 5000U}) {
    for (std::uint64_t step = 0; step < steps; ++step) {
      const Moment before = slow.moment();
      slow.count(1);
      EXPECT_TRUE(before <= slow.moment());
    }
    fast.count(steps);
    EXPECT_EQ(fast.moment().time, slow.moment().time);
    EXPECT_EQ(fast.stepsLeftInTurn(), slow.stepsLeftInTurn());
  }
}

TEST(Clock, SkippingIsTakingEveryStepThatIsDue) {
  Clock other(3, 1);
  Clock awake(3, 0);
  Clock asleep = awake;
  for (const std::uint64_t lead : {0U, 1U, 40U, 512U, 3U, 1500U, 9000U}) {
    other.count(lead);
    std::uint64_t steps = 0;
    for (; awake.moment() < other.moment(); ++steps) awake.count(1);
    EXPECT_EQ(asleep.skipTo(other.moment()), steps);
    EXPECT_EQ(asleep.moment().time, awake.moment().time);
    EXPECT_EQ(asleep.stepsLeftInTurn(), awake.stepsLeftInTurn());
  }
}

}  // namespace
}  // namespace dsec::runtime
