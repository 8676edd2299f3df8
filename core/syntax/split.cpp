#include "core/syntax/split.h"

#include "core/syntax/tokens.h"
#include "core/text/lines.h"

namespace dsec {
namespace {

bool demandsName(TokenKind kind) {
  return startsDeclaration(kind) || kind == TokenKind::Let || kind == TokenKind::Rec ||
         kind == TokenKind::Fun || kind == TokenKind::At || kind == TokenKind::AtSign ||
         kind == TokenKind::Bang;
}

bool isInfix(TokenKind kind) {
  return kind >= TokenKind::Comma && kind <= TokenKind::Percent && kind != TokenKind::Colon &&
         kind != TokenKind::Equal && kind != TokenKind::AtSign && kind != TokenKind::Bang;
}

/// People do call things `level` or `policy`. Where such a word cannot start a correct declaration
/// and looks like a name, it stays in the declaration around it, and the mistake is one error.
/// `before` is the token before it on its line, or else EndOfText.
bool isMeantAsName(std::string_view line, TokenKind before, Token word) {
  const TokenKind after = nextCodeToken(line, word.span.end).kind;
  if (before == TokenKind::EndOfText) return word.span.begin > 0 && isInfix(after);
  if (demandsName(before)) return true;
  if (after == TokenKind::EndOfText) {
    return (isInfix(before) && before != TokenKind::Semicolon) || before == TokenKind::Equal;
  }
  return after != (word.kind == TokenKind::Import ? TokenKind::String : TokenKind::Name);
}

/// In `check policy x`, no `=` follows where a declaration would have it.
bool lacksItsEqualSign(std::string_view text, Token word) {
  if (word.kind != TokenKind::Level && word.kind != TokenKind::Policy) return false;
  return nextCodeToken(text, nextCodeToken(text, word.span.end).span.end).kind != TokenKind::Equal;
}

/// The parameters of a `def`, `let` or `fun`, among which any word is meant as a name.
class OpenHeader {
 public:
  void read(TokenKind kind) {
    if (kind == TokenKind::Def || kind == TokenKind::Let) *this = {true, true};
    if (kind == TokenKind::Fun) isOnThisLine_ = true;
    if (kind == TokenKind::Arrow && !isOpen_) isOnThisLine_ = false;
    if (kind == TokenKind::LeftBrace && isOpen_) ++openBraces_;
    if (kind == TokenKind::RightBrace && openBraces_ > 0) --openBraces_;
    if (kind == TokenKind::Equal && openBraces_ == 0) *this = {};
  }
  void endLine() { isOnThisLine_ = false; }

  OpenHeader() = default;
  [[nodiscard]] bool takesTypeAsName() const { return isOpen_ && openBraces_ == 0; }
  [[nodiscard]] bool takesReservedWordAsName() const { return isOnThisLine_; }

 private:
  OpenHeader(bool isOpen, bool isOnThisLine) : isOpen_(isOpen), isOnThisLine_(isOnThisLine) {}

  bool isOpen_ = false;  ///< A `def` or `let` waits for its `=`.
  bool isOnThisLine_ = false;
  std::uint32_t openBraces_ = 0;
};

class Splitter {
 public:
  explicit Splitter(std::string_view text) : text_(text) {}

  std::vector<std::string_view> run() && {
    for (std::uint32_t start = 0; start < text_.size();) {
      const std::uint32_t end = endOfLine(text_, start);
      scanLine(start, text_.substr(start, end - start));
      start = end + (text_.substr(end).starts_with("\r\n") ? 2 : 1);
    }
    pieces_.push_back(text_.substr(pieceStart_));
    return std::move(pieces_);
  }

 private:
  void scanLine(std::uint32_t start, std::string_view line) {
    Token token = nextToken(line, 0);
    if (token.kind == TokenKind::DocComment) {
      if (docStart_ == kNone) docStart_ = start + token.span.begin;
      return;
    }
    TokenKind before = TokenKind::EndOfText;
    for (; token.kind != TokenKind::EndOfText; token = nextToken(line, token.span.end)) {
      if (startsHere(start, line, before, token)) {
        const bool documented = before == TokenKind::EndOfText && docStart_ != kNone;
        cutAt(documented ? docStart_ : start + token.span.begin);
        header_ = {};
      }
      header_.read(token.kind);
      before = token.kind;
    }
    header_.endLine();
    docStart_ = kNone;
  }

  [[nodiscard]] bool startsHere(std::uint32_t start, std::string_view line, TokenKind before,
                                Token word) const {
    const Token inText{word.kind, {start + word.span.begin, start + word.span.end}};
    if (word.kind == TokenKind::Name) {
      return !header_.takesTypeAsName() && startsTypeDeclaration(text_, inText);
    }
    if (!startsDeclaration(word.kind) || header_.takesReservedWordAsName()) return false;
    if (before != TokenKind::EndOfText && lacksItsEqualSign(text_, inText)) return false;
    return !isMeantAsName(line, before, word);
  }

  void cutAt(std::uint32_t offset) {
    if (offset > 0) pieces_.push_back(text_.substr(pieceStart_, offset - pieceStart_));
    pieceStart_ = offset;
  }

  std::string_view text_;
  std::vector<std::string_view> pieces_;
  OpenHeader header_;
  std::uint32_t pieceStart_ = 0;
  std::uint32_t docStart_ = kNone;  ///< Of the run of `///` lines above the current line.
};

}  // namespace

std::vector<std::string_view> splitDeclarations(std::string_view text) {
  return Splitter(text).run();
}

}  // namespace dsec
