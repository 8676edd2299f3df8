// Prints random programs, each after a line `// seed N`.

#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <string>
#include <string_view>

#include "tests/generator/generator.h"
#include "tests/generator/relay.h"

int main(int count, char** arguments) {
  const std::string_view kind = count == 4 ? arguments[1] : "";
  if (kind != "current" && kind != "released" && kind != "relay") {
    std::cerr << "usage: random-programs current|released|relay FIRST-SEED COUNT\n";
    return 2;
  }
  const std::uint64_t first = std::strtoull(arguments[2], nullptr, 10);
  const std::uint64_t end = first + std::strtoull(arguments[3], nullptr, 10);
  for (std::uint64_t seed = first; seed < end; ++seed) {
    std::cout << "// seed " << seed << "\n"
              << (kind == "relay"
                      ? dsec::test::generateRelay(seed).leaking
                      : dsec::test::generateProgram(seed, {.releasedSyntax = kind == "released"}));
  }
}
