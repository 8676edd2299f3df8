#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dsec {

enum class Encoding : std::uint8_t { Utf8, Utf8WithMark, Utf16Little, Utf16Big, Windows1252 };

struct DecodedText {
  std::string text;  ///< Valid UTF-8 without a byte-order mark; line ends are as they were.
  Encoding encoding = Encoding::Utf8;
};

DecodedText decode(std::string bytes);
/// The inverse of `decode`.
std::string encode(std::string_view text, Encoding encoding);

}  // namespace dsec
