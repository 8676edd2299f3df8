#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/admission/admission.h"
#include "core/runtime/thread.h"

namespace dsec::runtime {

class Tracer;

/// What all threads share.
struct World {
  const ir::Program& program;
  const Bytecode& bytecode;
  Heap& heap;
  Lattice& lattice;
  Annotations* annotations = nullptr;  ///< Null under `static`.
  Tracer* tracer = nullptr;
  std::vector<PolicyId> allows;  ///< By domain.
  std::vector<std::optional<Value>> defs;
  std::uint64_t steps = 0;
  std::int64_t cellCount = 0;
  Annotations::Context newestContext = Annotations::kRoot;
  bool wrote = false;           ///< Set by each write.
  std::size_t stackNeeded = 0;  ///< Set with `Pause::StackFull`.
};

/// Why a thread stopped. Unless it has finished, its `pc` is at the instruction that must wait.
enum class Pause : std::uint8_t { Finished, TurnOver, Spawn, StackFull, HeapFull, StringTooLong };

/// A thread that is about to run a closure without parameters.
Thread threadFor(const Bytecode& bytecode, Value closure);
/// What a finished thread returned.
inline Value resultOf(const Thread& thread) { return thread.stack.front(); }

/// Runs `thread` until it needs the machine, or would take a step with `world.steps` at `deadline`.
Pause advance(World& world, Thread& thread, std::uint64_t deadline);

}  // namespace dsec::runtime
