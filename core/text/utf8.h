#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace dsec {

inline constexpr char32_t kReplacementCharacter = 0xFFFD;

struct CodePoint {
  char32_t value = kReplacementCharacter;
  std::uint32_t size = 1;  ///< In bytes.
  bool valid = false;
};

/// `offset` is inside `text`. A byte that starts no character counts as one replacement character.
CodePoint codePointAt(std::string_view text, std::size_t offset);
void appendUtf8(std::string& text, char32_t value);
bool isValidUtf8(std::string_view text);

/// Letters that differ only in case give the same.
char32_t foldCase(char32_t value);
bool startsWithCapital(std::string_view text);
bool isCombiningMark(char32_t value);
/// How many cells of a terminal it takes.
std::size_t cellWidth(char32_t value);

inline bool isAscii(char byte) { return static_cast<unsigned char>(byte) < 0x80U; }
inline bool isContinuationByte(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

}  // namespace dsec
