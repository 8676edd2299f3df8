#pragma once

#include <cstddef>

#include "core/runtime/admission.h"
#include "core/runtime/scheduler.h"
#include "core/runtime/world.h"

namespace dsec::runtime {

/// What a thread counts towards the limit on memory.
std::size_t footprintOf(const Thread& thread);

/// Makes room for a thread that has paused. Throws `std::bad_alloc` if there is none to be had.
class Memory {
 public:
  Memory(World& world, Scheduler& scheduler, Admission& admission)
      : world_(world), heap_(world.heap), scheduler_(scheduler), admission_(admission) {}

  void growStack(Thread& thread);
  void collectGarbage();

 private:
  void resizeStack(Thread& thread, std::size_t size);
  void markStack(Thread& thread);

  World& world_;
  Heap& heap_;
  Scheduler& scheduler_;
  Admission& admission_;
};

}  // namespace dsec::runtime
