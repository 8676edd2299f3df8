#include "core/syntax/tokens.h"

#include <array>

#include "core/syntax/fixed_tokens.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"
#include "grammar/bindings/grammar.h"

namespace dsec {
namespace {

constexpr auto kSpellings = [] {
  std::array<std::string_view, kTokenKindCount> spellings{};
  for (const auto& [kind, spelling] : kFixedTokens)
    spellings.at(static_cast<std::size_t>(kind)) = spelling;
  return spellings;
}();

/// For each ASCII character, the kinds in a range that start with it; EndOfText fills the rest.
constexpr auto kindsByFirstByte(TokenKind first, TokenKind last) {
  std::array<std::array<TokenKind, 5>, 0x80> table{};
  for (const auto& [kind, spelling] : kFixedTokens) {
    if (kind < first || kind > last) continue;
    auto& row = table.at(static_cast<std::size_t>(spelling.front()));
    std::size_t free = 0;
    while (row.at(free) != TokenKind::EndOfText) ++free;
    row.at(free) = kind;
  }
  return table;
}

constexpr auto kKindsByFirstByte = kindsByFirstByte(TokenKind::Import, TokenKind::Dot);
constexpr auto kContextualWords = kindsByFirstByte(TokenKind::UnitType, TokenKind::Std);

bool isDigit(char byte) { return byte >= '0' && byte <= '9'; }

bool isAsciiNamePart(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || isDigit(byte) ||
         byte == '_';
}

bool isWideSpace(char32_t value) {
  return value == 0xA0 || value == 0x1680 || (value >= 0x2000 && value <= 0x200A) ||
         value == 0x202F || value == 0x205F || value == 0x3000 || value == 0xFEFF;
}

// Which characters are letters is asked of the grammar, so that the two cannot disagree.
bool startsName(char32_t value) {
  const auto point = static_cast<std::int32_t>(value);
  return dsecIsName(&point, 1) != 0;
}

bool continuesName(char32_t value) {
  const std::array<std::int32_t, 2> points{'_', static_cast<std::int32_t>(value)};
  return dsecIsName(points.data(), points.size()) != 0;
}

/// Reads one token from the start of `rest_`, which is neither empty nor a space.
class TokenReader {
 public:
  TokenReader(std::string_view text, std::uint32_t begin)
      : rest_(text.substr(begin)), begin_(begin) {}

  [[nodiscard]] Token read() const {
    const char first = rest_.front();
    if (isDigit(first)) return number();
    if (isAsciiNamePart(first)) return word();
    if (!isAscii(first)) return nonAscii();
    if (first == '"') return string();
    if (first == '\'') return quoted();
    if (rest_.starts_with("//")) return comment();
    if (first == '#') return token(TokenKind::Invalid, endOfLine(rest_, 0));
    if (rest_.starts_with("/*")) return token(TokenKind::Invalid, endOfBlockComment("*/"));
    if (rest_.starts_with("(* ")) return token(TokenKind::Invalid, endOfBlockComment("*)"));
    return punctuation();
  }

 private:
  [[nodiscard]] Token token(TokenKind kind, std::size_t size) const {
    return {kind, {begin_, begin_ + static_cast<std::uint32_t>(size)}};
  }

  [[nodiscard]] char at(std::size_t offset) const {
    return offset < rest_.size() ? rest_[offset] : '\n';
  }

  [[nodiscard]] std::size_t endOfName(std::size_t offset) const {
    while (true) {
      while (isAsciiNamePart(at(offset))) ++offset;
      if (isAscii(at(offset))) return offset;
      const CodePoint point = codePointAt(rest_, offset);
      if (!continuesName(point.value)) return offset;
      offset += point.size;
    }
  }

  [[nodiscard]] std::size_t endOfBlockComment(std::string_view closer) const {
    std::size_t end = closer.size();
    for (; !isLineEnd(at(end)); ++end) {
      if (rest_.substr(end).starts_with(closer)) return end + closer.size();
    }
    return end;
  }

  [[nodiscard]] Token word() const {
    const std::string_view word = rest_.substr(0, endOfName(0));
    for (const TokenKind kind : kKindsByFirstByte[static_cast<unsigned char>(word.front())]) {
      if (spellingOf(kind) == word) return token(kind, word.size());
    }
    return token(TokenKind::Name, word.size());
  }

  [[nodiscard]] Token nonAscii() const {
    const CodePoint point = codePointAt(rest_, 0);
    if (startsName(point.value)) return token(TokenKind::Name, endOfName(point.size));
    return token(TokenKind::Invalid, point.size);
  }

  [[nodiscard]] Token number() const {
    std::size_t digits = 0;
    while (isDigit(at(digits))) ++digits;
    const bool fraction = at(digits) == '.' && isDigit(at(digits + 1));
    const std::size_t end = endOfName(fraction ? digits + 1 : digits);
    return token(end == digits ? TokenKind::Integer : TokenKind::Invalid, end);
  }

  [[nodiscard]] Token string() const {
    TokenKind kind = TokenKind::String;
    std::size_t end = 1;
    for (; at(end) != '"'; ++end) {
      if (isLineEnd(at(end))) return token(TokenKind::Invalid, end);
      if (at(end) != '\\' || isLineEnd(at(end + 1))) continue;
      const char escaped = at(++end);
      if (escaped != '"' && escaped != '\\' && escaped != 'n' && escaped != 't') {
        kind = TokenKind::Invalid;
      }
    }
    return token(kind, end + 1);
  }

  [[nodiscard]] Token quoted() const {
    const std::size_t end = endOfName(1);
    if (at(end) == '\'') return token(TokenKind::Invalid, end + 1);
    const std::string_view name = rest_.substr(1, end - 1);
    const bool valid = isValidName(name) || isReservedWord(name);
    return token(valid ? TokenKind::TypeVariable : TokenKind::Invalid, end);
  }

  [[nodiscard]] Token comment() const {
    const bool documents = at(2) == '/' && at(3) != '/';
    return token(documents ? TokenKind::DocComment : TokenKind::Comment, endOfLine(rest_, 0));
  }

  [[nodiscard]] Token punctuation() const {
    for (const TokenKind kind : kKindsByFirstByte[static_cast<unsigned char>(rest_.front())]) {
      if (kind == TokenKind::EndOfText) break;
      const std::string_view spelling = spellingOf(kind);
      if (spelling.size() == 1 || spelling[1] == at(1)) return token(kind, spelling.size());
    }
    return token(TokenKind::Invalid, 1);
  }

  std::string_view rest_;
  std::uint32_t begin_;
};

/// The kind of the one token that `text` is, or else Invalid.
TokenKind kindOfWhole(std::string_view text) {
  const Token token = nextToken(text, 0);
  return token.span.size() == text.size() ? token.kind : TokenKind::Invalid;
}

}  // namespace

Token nextToken(std::string_view text, std::uint32_t offset) {
  while (offset < text.size()) {
    const char byte = text[offset];
    if (byte == ' ' || (byte >= '\t' && byte <= '\r')) {
      ++offset;
      continue;
    }
    if (!isAscii(byte)) {
      const CodePoint point = codePointAt(text, offset);
      if (isWideSpace(point.value) || isBidirectionalControl(point.value)) {
        offset += point.size;
        continue;
      }
    }
    return TokenReader(text, offset).read();
  }
  const auto end = static_cast<std::uint32_t>(text.size());
  return {TokenKind::EndOfText, {end, end}};
}

Token nextCodeToken(std::string_view text, std::uint32_t offset) {
  Token token = nextToken(text, offset);
  while (token.isComment()) token = nextToken(text, token.span.end);
  return token;
}

std::vector<Token> tokenize(std::string_view text) {
  std::vector<Token> tokens;
  for (Token token = nextToken(text, 0); token.kind != TokenKind::EndOfText;
       token = nextToken(text, token.span.end)) {
    tokens.push_back(token);
  }
  return tokens;
}

std::string_view spellingOf(TokenKind kind) { return kSpellings[static_cast<std::size_t>(kind)]; }

TokenKind contextualWordKind(std::string_view name) {
  if (name.empty() || !isAscii(name.front())) return TokenKind::Name;
  for (const TokenKind kind : kContextualWords[static_cast<unsigned char>(name.front())]) {
    if (kind == TokenKind::EndOfText) break;
    if (spellingOf(kind) == name) return kind;
  }
  return TokenKind::Name;
}

TokenKind typeWordKind(std::string_view name) {
  const TokenKind kind = contextualWordKind(name);
  return kind <= TokenKind::Declares ? kind : TokenKind::Name;
}

bool startsTypeDeclaration(std::string_view text, Token word) {
  if (word.kind != TokenKind::Name || word.textIn(text) != spellingOf(TokenKind::Type))
    return false;
  Token next = nextCodeToken(text, word.span.end);
  const auto take = [&](TokenKind kind) {
    if (next.kind != kind) return false;
    next = nextCodeToken(text, next.span.end);
    return true;
  };
  if (take(TokenKind::LeftParen)) {
    do {
      if (!take(TokenKind::TypeVariable)) return false;
    } while (take(TokenKind::Comma));
    if (!take(TokenKind::RightParen)) return false;
  } else {
    take(TokenKind::TypeVariable);
  }
  return take(TokenKind::Name) && next.kind == TokenKind::Equal;
}

bool isReservedWord(std::string_view text) { return isReservedWord(kindOfWhole(text)); }

bool isValidName(std::string_view text) { return kindOfWhole(text) == TokenKind::Name; }

bool isBidirectionalControl(char32_t value) {
  return value == 0x061C || value == 0x200E || value == 0x200F ||
         (value >= 0x202A && value <= 0x202E) || (value >= 0x2066 && value <= 0x2069);
}

}  // namespace dsec
