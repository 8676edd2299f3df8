#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/syntax/recovery/parse_state.h"
#include "core/syntax/recovery/repair.h"

namespace dsec {

/// A `WrongToken` with its text, and the questions that explaining it asks.
struct Mistake {
  std::string_view text;
  const ParseState& state;
  Token previous;
  Token found;
  const Repair& repair;
  bool cured = false;

  [[nodiscard]] bool permits(TokenKind kind) const { return state.accepts(kind); }
  /// The token that the repair puts first, or else the next one that the declaration needs.
  [[nodiscard]] TokenKind wanted() const;
  /// The keyword or bracket that `closer`, which is permitted here, would belong to.
  [[nodiscard]] std::optional<Token> openerOf(TokenKind closer) const;
  /// The kind of an entry of the parser's stack, counted from the top; Invalid if it is no token.
  [[nodiscard]] TokenKind stacked(std::size_t fromTop) const;

  [[nodiscard]] Token following() const { return nextCodeToken(text, found.span.end); }
  [[nodiscard]] bool onOneLine(Token first, Token second) const;
  /// The line of `found`, from its start up to and including `found`.
  [[nodiscard]] Span lineSoFar() const;
  /// Between backticks, and shortened if it is long.
  [[nodiscard]] std::string quote(Token token) const;
};

}  // namespace dsec
