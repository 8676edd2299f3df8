#include "core/diagnostics/syntax/mistake.h"

#include <fmt/format.h>

#include "core/text/columns.h"
#include "core/text/lines.h"

namespace dsec {
namespace {

constexpr std::uint32_t kMaxQuotedCharacters = 30;

bool belongsTo(TokenKind closer, TokenKind opener) {
  switch (closer) {
    case TokenKind::RightParen: return opener == TokenKind::LeftParen;
    case TokenKind::RightBracket: return opener == TokenKind::LeftBracket;
    case TokenKind::RightBrace: return opener == TokenKind::LeftBrace;
    case TokenKind::BoundClose: return opener == TokenKind::BoundOpen;
    case TokenKind::With:
    case TokenKind::End: return opener == TokenKind::Match;
    case TokenKind::Then: return opener == TokenKind::If || opener == TokenKind::Allowed;
    case TokenKind::In: return opener == TokenKind::Let || opener == TokenKind::Flow;
    case TokenKind::Do: return opener == TokenKind::While || opener == TokenKind::Spawn;
    case TokenKind::Equal:
      return opener == TokenKind::Let || opener == TokenKind::LeftBrace ||
             startsDeclaration(opener);
    case TokenKind::Arrow: return opener == TokenKind::Fun || opener == TokenKind::Bar;
    case TokenKind::At: return opener == TokenKind::Spawn || opener == TokenKind::Thread;
    case TokenKind::AtSign: return opener == TokenKind::Ref || opener == TokenKind::Var;
    case TokenKind::Colon: return opener == TokenKind::Var || opener == TokenKind::LeftBrace;
    default: return false;
  }
}

}  // namespace

TokenKind Mistake::wanted() const {
  return repair.inserted.empty() ? nextToComplete(state) : repair.inserted.front();
}

std::optional<Token> Mistake::openerOf(TokenKind closer) const {
  // Taking it first finishes the constructs in between.
  ParseState closed = state;
  closed.take({closer, found.span});
  const auto entries = closed.entries();
  for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry) {
    if (belongsTo(closer, entry->meaning.token)) return Token{entry->meaning.token, entry->span};
  }
  return std::nullopt;
}

TokenKind Mistake::stacked(std::size_t fromTop) const {
  const auto entries = state.entries();
  return fromTop < entries.size() ? entries[entries.size() - 1 - fromTop].meaning.token
                                  : TokenKind::Invalid;
}

bool Mistake::onOneLine(Token first, Token second) const {
  return endOfLine(text, first.span.begin) >= second.span.begin;
}

Span Mistake::lineSoFar() const {
  std::uint32_t begin = found.span.begin;
  while (begin > 0 && !isLineEnd(text[begin - 1])) --begin;
  return {begin, found.span.end};
}

std::string Mistake::quote(Token token) const {
  const std::string_view whole =
      token.span.size() > 0 ? token.textIn(text) : spellingOf(token.kind);
  const std::uint32_t shown = columnToBytes(whole, kMaxQuotedCharacters, ColumnUnit::CodePoint);
  return fmt::format("`{}{}`", whole.substr(0, shown), shown < whole.size() ? "…" : "");
}

}  // namespace dsec
