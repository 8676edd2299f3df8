#include "core/text/phrases.h"

#include <algorithm>

#include "core/text/utf8.h"

namespace dsec {

std::string ticked(std::string_view code) {
  constexpr std::size_t kLongest = 160;
  std::size_t end = std::min({code.size(), code.find_first_of("\r\n"), kLongest});
  while (end < code.size() && isContinuationByte(code[end])) --end;
  return "`" + std::string(code.substr(0, end)) + (end < code.size() ? "…`" : "`");
}

std::string listed(const std::vector<std::string>& words, std::string_view conjunction) {
  constexpr std::size_t kMostNamed = 5;
  const std::size_t named = words.size() > kMostNamed + 1 ? kMostNamed : words.size();
  const std::string last = " " + std::string(conjunction) + " ";
  std::string text;
  for (std::size_t index = 0; index < named; ++index) {
    if (index > 0) text += index + 1 == words.size() ? last : ", ";
    text += words[index];
  }
  if (named < words.size()) text += last + std::to_string(words.size() - named) + " others";
  return text;
}

}  // namespace dsec
