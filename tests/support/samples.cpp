#include "tests/support/samples.h"

#include <cstdlib>
#include <string>

namespace dsec::test {

std::size_t numberFromEnvironment(const char* name, std::size_t otherwise) {
  const char* text = std::getenv(name);
  return text == nullptr ? otherwise : std::stoull(text);
}

bool isShortRun() { return std::getenv("DSEC_SHORT_TESTS") != nullptr; }

std::size_t sampleSize(const char* variable, std::size_t usual) {
  return numberFromEnvironment(variable, isShortRun() ? usual / 5 : usual);
}

}  // namespace dsec::test
