#pragma once

#include <cstddef>

namespace dsec::test {

/// The number in the environment variable `name`, if that is set.
std::size_t numberFromEnvironment(const char* name, std::size_t otherwise);

/// Whether DSEC_SHORT_TESTS is set, as it is under the sanitizers, which are 30 times slower.
/// A short sample need not reach every kind of program, so no test should demand that of it.
bool isShortRun();

/// How many random inputs to try: the number in `variable`, or `usual`, or a fifth of that in a
/// short run.
std::size_t sampleSize(const char* variable, std::size_t usual);

}  // namespace dsec::test
