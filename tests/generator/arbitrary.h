#pragma once

#include <rapidcheck.h>

#include <string>

#include "tests/generator/generator.h"
#include "tests/generator/relay.h"

namespace dsec::test {

/// The programs of `generateProgram`. Whatever one shrinks to is well typed too.
rc::Gen<std::string> programs(const GeneratorOptions& options = {});

/// Those of `generateRelay`. Whatever one shrinks to leaks too.
rc::Gen<Relay> relays();

}  // namespace dsec::test
