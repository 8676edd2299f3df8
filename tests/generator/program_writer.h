#pragma once

#include <string>

#include "tests/generator/choices.h"
#include "tests/generator/generator.h"

namespace dsec::test {

std::string writeProgram(Choices& choices, const GeneratorOptions& options);

}  // namespace dsec::test
