#pragma once

#include "core/ir/program.h"

namespace dsec::ir {

/// Finds the calls that give a named function all of its parameters, and makes each one step.
void markWholeCalls(Program& program);

}  // namespace dsec::ir
