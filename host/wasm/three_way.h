#pragma once

// Debian 12's Emscripten has libc++ 13, whose types lack the `<=>` of C++20. So a struct that holds
// one could not default its own. The build includes this before every file.

#include <version>

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 14000

#include <compare>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#define DSEC_THREE_WAY(...)                                                                \
  strong_ordering operator<=>(const __VA_ARGS__& left, const __VA_ARGS__& right) {         \
    if (left == right) return strong_ordering::equal;                                      \
    return std::operator<(left, right) ? strong_ordering::less : strong_ordering::greater; \
  }

namespace std {
template <class Character>
DSEC_THREE_WAY(basic_string<Character>)
template <class Element>
DSEC_THREE_WAY(vector<Element>)
template <class Element>
DSEC_THREE_WAY(optional<Element>)
template <class First, class Second>
DSEC_THREE_WAY(pair<First, Second>)
}  // namespace std

#undef DSEC_THREE_WAY

#endif
