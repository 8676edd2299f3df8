#pragma once

#include <cstdint>

#include "core/runtime/thread.h"
#include "core/runtime/world.h"

namespace dsec::runtime {

/// Why a thread stopped. Unless it has finished, its `pc` is at the instruction that must wait.
enum class Pause : std::uint8_t {
  Finished,
  TurnOver,
  Sleep,  ///< Its `sleepsIn` is set.
  // Before a step that is due, and that it cannot take alone:
  Wake,
  Spawn,
  AtomicBegins,
  AtomicEnds,
  // For want of memory:
  StackFull,
  HeapFull,
  StringTooLong,
};

/// A thread that is about to run a closure without parameters.
Thread threadFor(const Bytecode& bytecode, Value closure);
/// What a finished thread returned.
inline Value resultOf(const Thread& thread) { return thread.stack.front(); }

/// Runs `thread` until it needs the machine, for at most `steps` steps and as far as the meter
/// allows. Inside an `atomic`, they count as extra work. May throw RunStopped.
Pause advance(World& world, Thread& thread, std::uint64_t steps);

}  // namespace dsec::runtime
