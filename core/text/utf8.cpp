#include "core/text/utf8.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>

namespace dsec {

CodePoint codePointAt(std::string_view text, std::size_t offset) {
  if (isAscii(text[offset])) return {static_cast<char32_t>(text[offset]), 1, true};
  std::array<utf8proc_uint8_t, 4> bytes{};
  const std::string_view rest = text.substr(offset, bytes.size());
  std::copy(rest.begin(), rest.end(), bytes.begin());
  utf8proc_int32_t value = 0;
  const utf8proc_ssize_t size =
      utf8proc_iterate(bytes.data(), static_cast<utf8proc_ssize_t>(rest.size()), &value);
  if (size <= 0) return {};
  return {static_cast<char32_t>(value), static_cast<std::uint32_t>(size), true};
}

void appendUtf8(std::string& text, char32_t value) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const utf8proc_ssize_t size =
      utf8proc_encode_char(static_cast<utf8proc_int32_t>(value), bytes.data());
  text.append(bytes.begin(), bytes.begin() + size);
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

char32_t foldCase(char32_t value) {
  if (value < 0x80) return value >= 'A' && value <= 'Z' ? value - 'A' + 'a' : value;
  // By way of the capital, so that both small forms of sigma meet.
  return static_cast<char32_t>(
      utf8proc_tolower(utf8proc_toupper(static_cast<utf8proc_int32_t>(value))));
}

bool startsWithCapital(std::string_view text) {
  if (text.empty()) return false;
  if (isAscii(text[0])) return text[0] >= 'A' && text[0] <= 'Z';
  const utf8proc_category_t category =
      utf8proc_category(static_cast<utf8proc_int32_t>(codePointAt(text, 0).value));
  return category == UTF8PROC_CATEGORY_LU || category == UTF8PROC_CATEGORY_LT;
}

bool isCombiningMark(char32_t value) {
  const utf8proc_category_t category = utf8proc_category(static_cast<utf8proc_int32_t>(value));
  return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME;
}

std::size_t cellWidth(char32_t value) {
  return static_cast<std::size_t>(utf8proc_charwidth(static_cast<utf8proc_int32_t>(value)));
}

}  // namespace dsec
