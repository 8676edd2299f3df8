#include "core/ide/phrases.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/text/utf8.h"

namespace dsec::ide::phrases {

std::string code(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  return fmt::format("`{}`", clipped(text, kLongest));
}

std::string clipped(std::string_view text, std::size_t bytes) {
  if (text.size() <= bytes) return std::string(text);
  while (bytes > 0 && isContinuationByte(text[bytes])) --bytes;
  return std::string(text.substr(0, bytes)) + "…";
}

std::string listed(const std::vector<std::string>& items) {
  constexpr std::size_t kMostShown = 6;
  const std::size_t shown = items.size() > kMostShown ? kMostShown - 1 : items.size();
  std::string text;
  for (std::size_t index = 0; index < shown; ++index) {
    if (index > 0) text += index + 1 == items.size() ? " and " : ", ";
    text += items[index];
  }
  return shown < items.size() ? fmt::format("{} and {} more", text, items.size() - shown) : text;
}

std::string readers(const Lattice& lattice, LevelId level) {
  if (level == kPublic) return "everyone";
  if (level == kNobody) return "nobody";
  std::vector<std::string> names;
  for (const PrincipalId each : lattice.membersByName(level)) names.push_back(lattice.nameOf(each));
  return listed(names);
}

std::string releases(const Lattice& lattice, PolicyId policy) {
  std::map<std::string, std::vector<std::string>> learnersOf;
  for (const auto [from, to] : lattice.pairsByName(policy)) {
    if (from == kEveryone) return "everyone may learn what anyone may read";
    learnersOf[lattice.nameOf(from)].push_back(to == kEveryone ? "everyone" : lattice.nameOf(to));
  }
  std::map<std::string, std::vector<std::string>> sourcesOf;
  for (const auto& [source, learners] : learnersOf) sourcesOf[listed(learners)].push_back(source);

  constexpr std::size_t kMostClauses = 3;
  std::string text;
  std::size_t clauses = 0;
  for (const auto& [learners, sources] : sourcesOf) {
    if (++clauses > kMostClauses) return text + "; and more";
    text += fmt::format("{}{} may learn what {}{} may read", text.empty() ? "" : "; ", learners,
                        sources.size() > 1 ? "any of " : "", listed(sources));
  }
  return text.empty() ? "nobody learns anything" : text;
}

}  // namespace dsec::ide::phrases
