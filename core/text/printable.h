#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace dsec {

/// One line that is safe to show: control characters (line ends too), bidirectional controls and
/// invalid UTF-8 become `<U+001B>` and the like, and a tab becomes four spaces.
std::string printable(std::string_view text);

/// How many cells of a terminal `printable(text)` takes.
std::size_t printedWidth(std::string_view text);

}  // namespace dsec
