#pragma once

#include <cstdint>

#include "core/ir/program.h"

namespace dsec::ir {

/// How many arguments the code takes before it does anything: 2 for `fun a -> fun b -> a`, and 0
/// unless it is a Fun.
std::uint32_t arityOf(const Program& program, NodeId id);

/// Finds the calls that give a named function all of its parameters, and makes each one step.
void markWholeCalls(Program& program);

}  // namespace dsec::ir
