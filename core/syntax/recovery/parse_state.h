#pragma once

// Follows the parse table that tree-sitter generated, one token at a time, and builds nothing.
// This tells three things that the tree-sitter runtime does not: the first token that is wrong,
// what could have stood there, and how deep the tree would be before it is built.

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/syntax/symbols.h"
#include "core/syntax/tokens.h"

namespace dsec {

/// The state of the parser within one declaration. Copy it to try something out.
class ParseState {
 public:
  /// A token of a construct that is still open, or a part of it that is complete.
  struct Entry {
    SymbolMeaning meaning;
    std::uint16_t state = 0;
    std::uint32_t depth = 0;
    std::uint32_t items = 1;  ///< How many a list of repeated parts holds.
    Span span;
  };

  ParseState();

  [[nodiscard]] bool accepts(TokenKind kind) const;
  /// Takes the token if it may come next, and otherwise changes nothing.
  bool take(Token token);
  /// The same for a token of `text`, which may turn out to be a keyword here, as `int` or `of` may.
  /// Gives the token as it was taken.
  std::optional<Token> read(Token token, std::string_view text);

  /// The innermost `{` that is open, if it is that of a record, a record type or a record pattern.
  [[nodiscard]] std::optional<Token> openRecord() const;
  /// Outermost first.
  [[nodiscard]] std::span<const Entry> entries() const;
  /// Where nesting first went past `kMaxNesting`.
  [[nodiscard]] std::optional<Span> tooDeep() const { return tooDeep_; }

 private:
  void reduce(GrammarSymbol symbol, std::size_t childCount);

  std::vector<Entry> stack_;
  std::uint32_t openBrackets_ = 0;
  std::optional<Span> tooDeep_;
};

}  // namespace dsec
