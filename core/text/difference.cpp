#include "core/text/difference.h"

#include <algorithm>

#include "core/text/utf8.h"

namespace dsec {
namespace {

bool splitsCharacter(std::string_view text, std::size_t offset) {
  if (offset == 0 || offset == text.size()) return false;
  return isContinuationByte(text[offset]) || (text[offset - 1] == '\r' && text[offset] == '\n');
}

}  // namespace

TextDifference differenceBetween(std::string_view before, std::string_view after) {
  const std::size_t shorter = std::min(before.size(), after.size());
  std::size_t prefix = 0;
  while (prefix < shorter && before[prefix] == after[prefix]) ++prefix;
  while (splitsCharacter(before, prefix) || splitsCharacter(after, prefix)) --prefix;

  std::size_t endBefore = before.size();
  std::size_t endAfter = after.size();
  while (endBefore > prefix && endAfter > prefix && before[endBefore - 1] == after[endAfter - 1]) {
    --endBefore;
    --endAfter;
  }
  while (splitsCharacter(before, endBefore) || splitsCharacter(after, endAfter)) {
    ++endBefore;
    ++endAfter;
  }
  const auto begin = static_cast<std::uint32_t>(prefix);
  return {{begin, static_cast<std::uint32_t>(endBefore)},
          {begin, static_cast<std::uint32_t>(endAfter)}};
}

}  // namespace dsec
