#pragma once

// Random programs as text. They have no errors other than those of the security rules.
// tests/generator/arbitrary.h offers the same programs to RapidCheck.

#include <cstdint>
#include <string>

namespace dsec::test {

struct GeneratorOptions {
  /// Only booleans and cells of booleans, with the constructs that the paper types directly.
  bool firstOrder = false;
  int maxDepth = 4;
  int maxThreads = 2;
  int minThreads = 1;
  /// Only what the first release can parse: no `atomic`, declared types or library.
  bool releasedSyntax = false;
  /// Some programs are split into three files, in the form that `Project` takes.
  bool severalFiles = false;
  bool hasFlows = true;
  bool hasSpawns = true;
};

/// The same seed gives the same program on every machine.
std::string generateProgram(std::uint64_t seed, const GeneratorOptions& options = {});

}  // namespace dsec::test
