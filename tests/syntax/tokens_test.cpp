#include "core/syntax/tokens.h"

#include <gtest/gtest.h>

namespace dsec {
namespace {

TEST(Tokens, EachSpellingReadsAsItsKind) {
  for (auto kind = TokenKind::Import; kind <= TokenKind::Percent;
       kind = static_cast<TokenKind>(static_cast<int>(kind) + 1)) {
    const std::string_view spelling = spellingOf(kind);
    const Token whole{kind, {0, static_cast<std::uint32_t>(spelling.size())}};
    EXPECT_EQ(tokenize(spelling), std::vector{whole}) << spelling;
  }
}

TEST(Tokens, KindsOfVaryingText) {
  std::vector<TokenKind> kinds;
  for (const Token& token : tokenize("int 'a 12 \"//\" 1x /// doc\r//// rule\n\"open\nletter")) {
    kinds.push_back(token.kind);
  }
  using enum TokenKind;
  EXPECT_EQ(kinds, (std::vector{Name, TypeVariable, Integer, String, Invalid, DocComment, Comment,
                                Invalid, Name}));
}

TEST(Tokens, ValidNames) {
  for (const char* name : {"x", "_x", "__", "x1", "int", "Größe", "名前", "e\u0301", "If"}) {
    EXPECT_TRUE(isValidName(name)) << name;
  }
  for (const char* name : {"", "_", "1x", "a b", " a", "a-b", "a'", "if", "def", "😀", "\u0301e"}) {
    EXPECT_FALSE(isValidName(name)) << name;
  }
}

}  // namespace
}  // namespace dsec
