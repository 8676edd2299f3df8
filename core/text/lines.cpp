#include "core/text/lines.h"

namespace dsec {
namespace {

bool completesLineEnd(std::string_view text, std::size_t offset) {
  if (text[offset] != '\r') return text[offset] == '\n';
  return offset + 1 == text.size() || text[offset + 1] != '\n';
}

}  // namespace

std::uint32_t endOfLine(std::string_view text, std::uint32_t offset) {
  while (offset < text.size() && !isLineEnd(text[offset])) ++offset;
  return offset;
}

std::uint32_t countLineEnds(std::string_view text) {
  std::uint32_t count = 0;
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (completesLineEnd(text, offset)) ++count;
  }
  return count;
}

std::vector<std::uint32_t> laterLineStarts(std::string_view text) {
  std::vector<std::uint32_t> starts;
  starts.reserve(countLineEnds(text));
  for (std::uint32_t offset = 0; offset < text.size(); ++offset) {
    if (completesLineEnd(text, offset)) starts.push_back(offset + 1);
  }
  return starts;
}

}  // namespace dsec
