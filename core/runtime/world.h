#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/admission/admission.h"
#include "core/runtime/bytecode.h"
#include "core/runtime/work_meter.h"

namespace dsec::runtime {

class Tracer;

/// What all threads share.
struct World {
  const ir::Program& program;
  const Bytecode& bytecode;
  Heap& heap;
  Lattice& lattice;
  WorkMeter& meter;
  Annotations* annotations = nullptr;  ///< Null under `static`.
  Tracer* tracer = nullptr;
  std::vector<PolicyId> allows;  ///< By domain.
  std::vector<std::optional<Value>> defs;
  std::int64_t cellCount = 0;
  Annotations::Context newestContext = Annotations::kRoot;
  bool isCatchingUp = false;      ///< A woken thread repeats part of a round, which wakes no other.
  std::size_t stackNeeded = 0;    ///< Set with `Pause::StackFull`.
  Object* awaitedCell = nullptr;  ///< Set with `Pause::Wake`.
};

}  // namespace dsec::runtime
