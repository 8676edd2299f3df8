#include "core/text/utf8.h"

#include <array>

namespace dsec {

CodePoint codePointAt(std::string_view text, std::size_t offset) {
  const auto lead = static_cast<unsigned char>(text[offset]);
  if (lead < 0x80U) return {lead, 1, true};
  if (lead < 0xC0U || lead >= 0xF8U) return {};
  const std::uint32_t size = 2U + (lead >= 0xE0U ? 1U : 0U) + (lead >= 0xF0U ? 1U : 0U);
  if (offset + size > text.size()) return {};
  char32_t value = lead & (0x7FU >> size);
  for (const char byte : text.substr(offset + 1, size - 1)) {
    if (!isContinuationByte(byte)) return {};
    value = value << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeastOfSize{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = value >= 0xD800 && value <= 0xDFFF;
  if (value < kLeastOfSize.at(size) || value > 0x10FFFF || surrogate) return {};
  return {value, size, true};
}

void appendUtf8(std::string& text, char32_t value) {
  if (value < 0x80) {
    text += static_cast<char>(value);
    return;
  }
  const unsigned trailing = 1U + (value >= 0x800 ? 1U : 0U) + (value >= 0x10000 ? 1U : 0U);
  text += static_cast<char>(0xFF80U >> trailing | value >> (6 * trailing));
  for (unsigned left = trailing; left > 0; --left) {
    text += static_cast<char>(0x80U | (value >> (6 * (left - 1)) & 0x3FU));
  }
}

bool isValidUtf8(std::string_view text) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (isAscii(text[offset])) continue;
    const CodePoint point = codePointAt(text, offset);
    if (!point.valid) return false;
    offset += point.size - 1;
  }
  return true;
}

}  // namespace dsec
