#include "core/text/columns.h"

#include <cstring>

#include "core/text/utf8.h"

namespace dsec {
namespace {

std::uint32_t widthIn(CodePoint point, ColumnUnit unit) {
  if (unit == ColumnUnit::Utf8) return point.size;
  return unit == ColumnUnit::Utf16 && point.value > 0xFFFF ? 2 : 1;
}

/// How much of the start of `text` is ASCII, in whole words: there all units agree.
std::uint32_t asciiWords(std::string_view text) {
  constexpr std::uint64_t kHighBits = 0x8080808080808080;
  std::uint32_t size = 0;
  for (std::uint64_t word = 0; size + sizeof word <= text.size(); size += sizeof word) {
    std::memcpy(&word, text.data() + size, sizeof word);
    if ((word & kHighBits) != 0) break;
  }
  return size;
}

std::uint32_t convertColumn(std::string_view line, std::uint32_t column, ColumnUnit from,
                            ColumnUnit to) {
  std::uint32_t converted = asciiWords(line.substr(0, column));
  column -= converted;
  for (std::size_t offset = converted; offset < line.size();) {
    const CodePoint point = codePointAt(line, offset);
    if (widthIn(point, from) > column) break;
    column -= widthIn(point, from);
    converted += widthIn(point, to);
    offset += point.size;
  }
  return converted;
}

}  // namespace

std::uint32_t columnFromBytes(std::string_view line, std::uint32_t bytes, ColumnUnit unit) {
  return convertColumn(line, bytes, ColumnUnit::Utf8, unit);
}

std::uint32_t columnToBytes(std::string_view line, std::uint32_t column, ColumnUnit unit) {
  return convertColumn(line, column, unit, ColumnUnit::Utf8);
}

}  // namespace dsec
