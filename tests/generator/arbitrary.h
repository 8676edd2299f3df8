#pragma once

#include <rapidcheck.h>

#include <string>

#include "tests/generator/generator.h"

namespace dsec::test {

/// The programs of `generateProgram`. Whatever one shrinks to is well typed too.
rc::Gen<std::string> programs(const GeneratorOptions& options = {});

}  // namespace dsec::test
