#pragma once

// Finds a declaration's syntax errors, and the least changes to its tokens that remove them. The
// changed text is what tree-sitter parses, so that a broken declaration still has a whole tree.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/syntax/fault.h"
#include "core/syntax/recovery/parse_state.h"
#include "core/syntax/tokens.h"

namespace dsec {

/// Drops the tokens in `dropped`, which may be empty, and puts others in their place.
struct Repair {
  Span dropped;
  std::vector<TokenKind> inserted;
};

/// A token that the grammar does not permit where it stands.
struct WrongToken {
  std::size_t textSize = 0;  ///< How much of the declaration's text was parsed.
  ParseState state;          ///< After `previous`.
  Token previous;
  Token found;
  Repair repair;       ///< The change that lets parsing go furthest.
  bool cured = false;  ///< Whether nothing is wrong for a long way after that change.
};

struct Diagnosis {
  std::vector<SyntaxFault> errors;
  std::vector<Repair> repairs;  ///< In source order.
  /// False if no repairs make a declaration of the text.
  bool parsable = true;
};

Diagnosis diagnose(std::string_view text);

/// The next token on the shortest way to the end of the declaration; EndOfText once it is whole.
TokenKind nextToComplete(const ParseState& state);

/// The text that tree-sitter is given, and the way back from its offsets.
class RepairedText {
 public:
  RepairedText(std::string_view original, const std::vector<Repair>& repairs);

  [[nodiscard]] const std::string& text() const { return text_; }
  /// An inserted token has no width in the original.
  [[nodiscard]] std::uint32_t originalOffset(std::uint32_t offset) const;

 private:
  struct Replacement {
    Span inserted;
    Span dropped;
  };

  std::string text_;
  std::vector<Replacement> replacements_;
};

}  // namespace dsec
