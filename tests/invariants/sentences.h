#pragma once

#include <cstdint>
#include <string>

namespace dsec::test {

/// A declaration from a random walk through the parse table: it follows the grammar and is
/// otherwise nonsense. Its tokens are parted by any kind of space, by comments, or by nothing.
std::string randomDeclaration(std::uint32_t seed);

}  // namespace dsec::test
