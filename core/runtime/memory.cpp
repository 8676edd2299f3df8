#include "core/runtime/memory.h"

#include <algorithm>
#include <new>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace dsec::runtime {

std::size_t footprintOf(const Thread& thread) {
  return sizeof(Thread) + thread.stack.size() * sizeof(Value);
}

void Memory::growStack(Thread& thread) {
  const std::size_t size = std::max(world_.stackNeeded, 2 * thread.stack.size());
  if (!heap_.hasRoomFor(size * sizeof(Value))) collectGarbage();
  if (!heap_.hasRoomFor(size * sizeof(Value)) || size >= kNone) throw std::bad_alloc();
  resizeStack(thread, size);
}

void Memory::collectGarbage() {
  admission_.forgetObjects();
  heap_.mark(world_.bytecode.constants);
  for (const std::optional<Value>& def : world_.defs) {
    if (def) heap_.mark({&*def, 1});
  }
  // An idle detector holds on to values that the program has done with.
  const bool isShort = !heap_.hasRoomFor(heap_.limit() / 2);
  scheduler_.forEach([&](Thread& thread) {
    markStack(thread);
    if (isShort) thread.idleDetector.rest(thread.steps);
    thread.idleDetector.mark(heap_);
    if (thread.transaction) thread.transaction->mark();
  });
  if (!heap_.sweep()) throw std::bad_alloc();
}

void Memory::resizeStack(Thread& thread, std::size_t size) {
  std::vector<Value> stack(size);
  std::copy_n(thread.stack.begin(), std::min(size, thread.stack.size()), stack.begin());
  heap_.charge(size * sizeof(Value));
  heap_.refund(thread.stack.size() * sizeof(Value));
  thread.stack = std::move(stack);
}

void Memory::markStack(Thread& thread) {
  const std::size_t inUse = thread.base + world_.bytecode.registersInUse[thread.pc];
  // No call that is under way has registers beyond this.
  const std::size_t mayUse = std::size_t{thread.base} + world_.bytecode.maxRegisterCount;
  if (thread.stack.size() > 4 * mayUse) resizeStack(thread, 2 * mayUse);
  const std::span<Value> stack(thread.stack);
  heap_.mark(stack.first(inUse));
  // A register may count as in use before it is written, so none may keep a stale pointer.
  const std::span<Value> unused = stack.subspan(inUse);
  std::fill(unused.begin(), unused.end(), Value{});
}

}  // namespace dsec::runtime
