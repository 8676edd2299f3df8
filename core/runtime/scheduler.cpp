#include "core/runtime/scheduler.h"

namespace dsec::runtime {
namespace {

/// Vars and created cells are numbered apart.
std::int64_t keyOf(const Object& cell) {
  return isVar(cell) ? -numberOf(cell) - 1 : numberOf(cell);
}

}  // namespace

Thread& Scheduler::add(Thread thread) {
  if (freeSlots_.empty()) {
    threads_.emplace_back();
    freeSlots_.push_back(static_cast<Slot>(threads_.size() - 1));
  }
  const Slot slot = thread.slot = freeSlots_.back();
  threads_[slot] = std::make_unique<Thread>(std::move(thread));
  freeSlots_.pop_back();
  return *threads_[slot];
}

void Scheduler::remove(Thread& thread) {
  const Slot slot = thread.slot;
  threads_[slot].reset();
  freeSlots_.push_back(slot);
}

Thread& Scheduler::takeNext() {
  Thread& thread = *threads_[ready_.top().second];
  ready_.pop();
  return thread;
}

void Scheduler::putToSleep(Thread& thread) {
  for (Object* cell : thread.sleepsIn->cells) {
    sleepers_.emplace(keyOf(*cell), thread.slot);
    cell->isAwaited = true;
  }
}

std::vector<Scheduler::Woken> Scheduler::wake(Object& cell, Moment now) {
  std::vector<Woken> woken;
  while (cell.isAwaited) {
    Thread& thread = *threads_[firstSleeperOn(cell)->second];
    for (Object* awaited : thread.sleepsIn->cells) {
      sleepers_.erase({keyOf(*awaited), thread.slot});
      awaited->isAwaited = firstSleeperOn(*awaited) != sleepers_.end();
    }
    woken.push_back({&thread, thread.clock.skipTo(now) % thread.sleepsIn->steps});
    thread.sleepsIn.reset();
  }
  return woken;
}

Scheduler::Sleepers::const_iterator Scheduler::firstSleeperOn(const Object& cell) const {
  const auto first = sleepers_.lower_bound({keyOf(cell), 0});
  return first != sleepers_.end() && first->first == keyOf(cell) ? first : sleepers_.end();
}

}  // namespace dsec::runtime
