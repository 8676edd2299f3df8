#include "core/runtime/scheduler.h"

#include <utility>

namespace dsec::runtime {
namespace {

constexpr std::uint64_t kQuietAfter = 64;
/// Short enough that a request to stop is soon seen.
constexpr std::uint64_t kLongestTurn = std::uint64_t{1} << 16U;
/// A turn is shorter than 2, 4, … or 256 steps, with equal odds: mostly short, to bring out races,
/// but long enough on average that switching costs little.
constexpr std::uint64_t kTurnScales = 8;
/// A race may need several short turns in a row, so a scale lasts for so many.
constexpr std::uint64_t kTurnsOfOneScale = 16;

}  // namespace

void Scheduler::add(Thread thread) {
  const std::size_t queue = thread.quietSteps < kQuietAfter ? 0 : 1;
  queues_.at(queue).push_back(std::move(thread));
}

Scheduler::Turn Scheduler::next() {
  const std::uint64_t bits = random_();
  std::size_t choice = bits & 1U;
  if (queues_.at(choice).empty()) choice = 1 - choice;
  std::deque<Thread>& queue = queues_.at(choice);
  Turn turn{std::move(queue.front())};
  queue.pop_front();
  if (turns_++ % kTurnsOfOneScale == 0) bound_ = std::uint64_t{2} << ((bits >> 1U) % kTurnScales);
  turn.steps = isEmpty() ? kLongestTurn : (bits >> 32U) & (bound_ - 1);
  return turn;
}

}  // namespace dsec::runtime
