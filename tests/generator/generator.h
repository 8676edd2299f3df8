#pragma once

// Random programs as text. Each is one file without imports, and has no errors other than those of
// the security rules. tests/generator/arbitrary.h offers the same programs to RapidCheck.

#include <cstdint>
#include <string>

namespace dsec::test {

struct GeneratorOptions {
  /// Only booleans and cells of booleans, with the constructs that the paper types directly.
  bool firstOrder = false;
  int maxDepth = 4;
  int maxThreads = 2;
};

/// The same seed gives the same program on every machine.
std::string generateProgram(std::uint64_t seed, const GeneratorOptions& options = {});

}  // namespace dsec::test
