#pragma once

// What is being typed at a position. Only the text before it counts: that is parsed again with a
// name at its end, so the answer does not depend on how recovery reads the unfinished rest.

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "core/database/workspace.h"
#include "core/syntax/recovery/parse_state.h"

namespace dsec::ide {

/// The text around a position. Valid until the workspace changes.
struct UnfinishedCode {
  enum class Within : std::uint8_t {
    Word,  ///< A name, a reserved word, a type variable, or nothing yet.
    Number,
    String,  ///< Open, or closed after the position.
    Comment,
  };
  Within within = Within::Word;
  DeclRef ref;              ///< The declaration that `before` is the start of.
  Position position;        ///< Clamped to the text.
  std::string_view before;  ///< Up to the token.
  std::string_view typed;   ///< The token up to the position.
  std::string_view rest;    ///< The token from the position on.
  std::string_view after;   ///< From the token to the end of the declaration.

  [[nodiscard]] Position start() const {
    return {position.line, position.column - static_cast<std::uint32_t>(typed.size())};
  }
  [[nodiscard]] bool startsLine() const;
};

UnfinishedCode unfinishedCodeAt(const Workspace& workspace, FileId file, Position position);

/// What may follow the start of a declaration, and what a name would mean there.
struct Continuation {
  explicit Continuation(std::string_view before);

  ParseState state;
  TokenKind previous = TokenKind::EndOfText;  ///< The last token of `before`.
  /// `before`, then the name, then whatever closes it. Null if no name may stand there.
  std::shared_ptr<const Decl> sketch;
  ExprId expr = kNone;  ///< The name in `sketch`, if it is an expression.
  UseId use = kNone;    ///< The same, if it is a level, principal, policy, domain, type or field.
  PatternId pattern = kNone;  ///< The same, if it is a pattern.
};

/// An argument's place in a call.
struct CallSlot {
  ExprId callee = kNone;
  std::uint32_t index = 0;
};

/// The place of `expr`, if it is the argument of `parent`.
std::optional<CallSlot> callSlotOf(const Decl& decl, ExprId parent, ExprId expr);

/// The expression of `decl` that stands where `expr` does in `sketch`; or kNone.
ExprId exprMatching(const Decl& decl, const Decl& sketch, ExprId expr);
/// The Name pattern of `decl` that stands where `name` does in `sketch`; or kNone.
PatternId patternMatching(const Decl& decl, const Decl& sketch, PatternId name);

}  // namespace dsec::ide
