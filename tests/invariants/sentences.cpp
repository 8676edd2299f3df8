#include "tests/invariants/sentences.h"

#include <array>
#include <random>
#include <stdexcept>

#include "core/syntax/recovery/repair.h"

namespace dsec::test {
namespace {

constexpr std::array kNames{"x",
                            "y",
                            "int",
                            "list",
                            "reads",
                            "é",
                            "_1",
                            "ifs",
                            "Some",
                            "std",
                            "a_name_that_is_long_enough_to_break_lines"};
constexpr std::array kGaps{
    "", "", "", "", " ", " ", " ", "\n", "\u00A0", "\r", "\n\n", " // c\n", "\r\n/// d\r\n"};

std::string_view sampleText(TokenKind kind, std::mt19937& random) {
  switch (kind) {
    case TokenKind::Name: return kNames.at(random() % kNames.size());
    case TokenKind::TypeVariable: return "'a";
    case TokenKind::Integer: return "7";
    case TokenKind::String: return R"("s\"// t")";
    default: return spellingOf(kind);
  }
}

/// Whether the two would read as other tokens with nothing between them.
bool runTogether(const std::string& first, const std::string& second) {
  return tokenize(first + second).size() != tokenize(first).size() + tokenize(second).size() ||
         nextToken(first + second, 0) != nextToken(first, 0);
}

}  // namespace

std::string randomDeclaration(std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::size_t freeTokens = random() % 80;
  ParseState state;
  std::string text;
  std::string last;
  for (std::size_t count = 0;; ++count) {
    TokenKind kind = count == 0 ? TokenKind::Def : nextToComplete(state);
    const bool free = count == 0 ? random() % 2 == 0 : count < freeTokens && random() % 4 != 0;
    for (int attempt = 0; attempt < 100 && (free || kind == TokenKind::EndOfText); ++attempt) {
      const auto other = static_cast<TokenKind>(1 + random() % (kTokenKindCount - 1));
      if (count >= freeTokens || Token{other}.isComment() || !state.accepts(other)) continue;
      kind = other;
      break;
    }
    if (kind == TokenKind::EndOfText) return text;
    if (count > 2000) throw std::logic_error("completion does not end: " + text);
    std::string token(sampleText(kind, random));
    // Where a word of types may stand, it is no name.
    if (kind == TokenKind::Name && state.accepts(contextualWordKind(token)) &&
        contextualWordKind(token) != kind)
      token = "z";
    state.take({kind});
    const std::string_view gap = count == 0 ? "" : kGaps.at(random() % kGaps.size());
    text.append(gap.empty() && count > 0 && runTogether(last, token) ? " " : gap).append(token);
    last = token;
  }
}

}  // namespace dsec::test
