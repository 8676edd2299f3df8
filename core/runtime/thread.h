#pragma once

#include <cstdint>
#include <vector>

#include "core/runtime/bytecode.h"

namespace dsec::runtime {

/// The `ordinal`th descendant of a declared thread, or that thread itself for 0.
struct ThreadName {
  std::uint32_t ancestor = 0;  ///< In `ir::Program::threads`.
  std::uint64_t ordinal = 0;
};

struct Thread {
  std::vector<Value> stack;
  std::uint32_t base = 0;  ///< Of the running call's registers.
  std::uint32_t pc = 0;
  PolicyId inForce = kNoPolicy;  ///< Kept only while tracing.
  DomainId domain = 0;
  ThreadName name;
  std::uint32_t listing = kNone;  ///< Its place in the result, if it has one.
  std::uint64_t quietSteps = 0;   ///< Since its last turn with a write or a spawn.
};

}  // namespace dsec::runtime
