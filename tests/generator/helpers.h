#pragma once

#include <string>
#include <vector>

#include "tests/generator/generator.h"
#include "tests/generator/sketch.h"

namespace dsec::test {

/// A polymorphic def that generated programs call, with the types of one use.
struct HelperUse {
  std::string name;
  std::string declaration;  ///< For one of the library, the import.
  std::vector<SketchType> parameters;
};

/// The helpers that can give a `result`; `other` stands for any further type variable.
std::vector<HelperUse> helpersGiving(const SketchType& result, const SketchType& other,
                                     const GeneratorOptions& options);

}  // namespace dsec::test
