#pragma once

#include <cstdint>
#include <string_view>

namespace dsec {

enum class ColumnUnit : std::uint8_t { Utf8, Utf16, CodePoint };

/// Both clamp to the end of `line`, and round down to the start of a character.
std::uint32_t columnFromBytes(std::string_view line, std::uint32_t bytes, ColumnUnit unit);
std::uint32_t columnToBytes(std::string_view line, std::uint32_t column, ColumnUnit unit);

}  // namespace dsec
