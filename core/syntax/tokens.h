#pragma once

// No token spans two lines, and none depends on what precedes it: reading may start at any line,
// or at the end of any token.

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/text/span.h"

namespace dsec {

enum class TokenKind : std::uint8_t {
  EndOfText,
  /// A stray character, a malformed literal, or a comment in the style of another language.
  Invalid,
  Comment,
  DocComment,
  Name,
  TypeVariable,
  Integer,
  String,
  // Reserved words that start a declaration.
  Import,
  Principal,
  Level,
  Policy,
  Domain,
  Var,
  Def,
  Thread,
  // The other reserved words.
  Allows,
  Requires,
  At,
  Public,
  All,
  Let,
  Rec,
  In,
  Fun,
  Match,
  With,
  End,
  If,
  Then,
  Else,
  Allowed,
  Flow,
  Spawn,
  While,
  Do,
  Ref,
  Not,
  True,
  False,
  // Punctuation.
  Underscore,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  Comma,
  Semicolon,
  AtSign,
  Assign,
  Cons,
  Colon,
  EqualEqual,
  Equal,
  Arrow,
  Minus,
  OrOr,
  Bar,
  AndAnd,
  NotEqual,
  Bang,
  LessEqual,
  Less,
  GreaterEqual,
  Greater,
  Plus,
  Caret,
  Star,
  Slash,
  Percent,
  Dot,
  // Only their place makes these what they are, so the tokeniser never gives them: it reads the
  // words as names, `-[` as Minus and LeftBracket, and `]->` as RightBracket and Arrow.
  UnitType,
  BoolType,
  IntType,
  StringType,
  ListType,
  Reads,
  Writes,
  Termination,
  Position,
  Declares,
  Type,
  Of,
  Std,
  BoundOpen,
  BoundClose,
};

inline constexpr std::size_t kTokenKindCount = static_cast<std::size_t>(TokenKind::BoundClose) + 1;

struct Token {
  TokenKind kind = TokenKind::EndOfText;
  Span span;

  [[nodiscard]] bool isComment() const {
    return kind == TokenKind::Comment || kind == TokenKind::DocComment;
  }
  [[nodiscard]] std::string_view textIn(std::string_view text) const {
    return text.substr(span.begin, span.size());
  }
  bool operator==(const Token&) const = default;
};

/// The first token at or after `offset`; EndOfText, at the end of `text`, if there is none.
Token nextToken(std::string_view text, std::uint32_t offset);
/// The same, passing over comments.
Token nextCodeToken(std::string_view text, std::uint32_t offset);
/// With comments, and without EndOfText.
std::vector<Token> tokenize(std::string_view text);

/// Empty for the kinds whose text varies.
std::string_view spellingOf(TokenKind kind);
/// What a name means in the right place (`int`, `reads`, `of`…); Name if it never means more.
TokenKind contextualWordKind(std::string_view name);
/// The same, for the words of types alone.
TokenKind typeWordKind(std::string_view name);
/// Whether `word` is `type`, and a type's header and `=` follow it.
bool startsTypeDeclaration(std::string_view text, Token word);

inline bool startsDeclaration(TokenKind kind) {
  return (kind >= TokenKind::Import && kind <= TokenKind::Thread) || kind == TokenKind::Type;
}
inline bool isReservedWord(TokenKind kind) {
  return kind >= TokenKind::Import && kind <= TokenKind::False;
}
bool isReservedWord(std::string_view text);
/// Whether `text` can be declared: one name, neither reserved nor `_`.
bool isValidName(std::string_view text);

/// Such a character reorders the text around it on the screen. Between tokens it counts as a space.
bool isBidirectionalControl(char32_t value);

}  // namespace dsec
