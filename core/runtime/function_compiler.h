#pragma once

#include "core/runtime/linker.h"

namespace dsec::runtime {

/// Appends the code of one function to the linker's program.
void compileFunction(Linker& linker, FunctionId function);

}  // namespace dsec::runtime
