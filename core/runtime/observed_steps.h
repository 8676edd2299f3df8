#pragma once

// Steps that something takes note of: the trace, an `atomic`, the thread's idle detector, or a
// sleeper. The interpreter takes all others by itself.

#include "core/runtime/thread.h"
#include "core/runtime/world.h"

namespace dsec::runtime {

inline bool isObserved(const World& world, const Thread& thread) {
  return world.tracer != nullptr || thread.transaction || thread.idleDetector.isWatching();
}

// Each comes after its step.
void noteCreate(World& world, Thread& thread, ir::NodeId node, Object& cell);
void noteRead(World& world, Thread& thread, ir::NodeId node, Object& cell);
void noteTest(World& world, Thread& thread, ir::NodeId node, bool answer);

/// Whether threads must be woken before `cell` may hold `content`.
bool wakesSleepers(const World& world, const Object& cell, const Value& content);
/// Stores `content`. The step has been counted and, outside an `atomic`, the sleepers woken.
void writeObserved(World& world, Thread& thread, ir::NodeId node, Object& cell,
                   const Value& content);
/// Likewise, for all the writes of the thread's transaction, which it has taken back. Ends it.
void commit(World& world, Thread& thread);

}  // namespace dsec::runtime
