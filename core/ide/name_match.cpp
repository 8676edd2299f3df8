#include "core/ide/name_match.h"

#include <algorithm>

#include "core/text/utf8.h"

namespace dsec::ide {
namespace {

CodePoint letterAt(std::string_view text, std::size_t offset) {
  if (!isAscii(text[offset])) return codePointAt(text, offset);
  return {static_cast<char32_t>(text[offset]), 1, true};
}

/// Whether `name` starts with the letters of `query` in any case, or has them with others between.
bool spellsFromStart(std::string_view query, std::string_view name, bool allowGaps) {
  std::size_t matched = 0;
  for (std::size_t offset = 0; offset < name.size() && matched < query.size();) {
    const CodePoint wanted = letterAt(query, matched);
    const CodePoint found = letterAt(name, offset);
    if (foldCase(wanted.value) == foldCase(found.value)) {
      matched += wanted.size;
    } else if (!allowGaps || matched == 0) {
      return false;
    }
    offset += found.size;
  }
  return matched == query.size();
}

bool startsWordAt(std::string_view name, std::size_t offset) {
  if (offset == 0 || name[offset - 1] == '_' || name[offset - 1] == '-') return true;
  std::size_t previous = offset - 1;
  while (previous > 0 && isContinuationByte(name[previous])) --previous;
  return startsWithCapital(name.substr(offset)) && !startsWithCapital(name.substr(previous));
}

}  // namespace

NameMatch matchName(std::string_view query, std::string_view name) {
  if (name.starts_with(query)) return name == query ? NameMatch::Exact : NameMatch::Prefix;
  NameMatch best = NameMatch::None;
  // Trying every start is quadratic, which only names of a sane length can afford.
  constexpr std::size_t kMaxStarts = 200;
  for (std::size_t start = 0; start < std::min(name.size(), kMaxStarts); ++start) {
    const std::string_view rest = name.substr(start);
    if (isContinuationByte(rest.front()) || !spellsFromStart(query, rest, true)) continue;
    const bool unbroken = spellsFromStart(query, rest, false);
    if (unbroken && start == 0) return NameMatch::PrefixInAnyCase;
    if (startsWordAt(name, start)) {
      best = std::min(best, unbroken ? NameMatch::WordPrefix : NameMatch::Initials);
    } else {
      best = std::min(best, unbroken ? NameMatch::Inside : NameMatch::Scattered);
    }
  }
  return best;
}

}  // namespace dsec::ide
