#pragma once

#include "core/types/typing.h"

namespace dsec {

/// Why a place needs the type that it does.
enum class Need : std::uint8_t {
  Written,
  Cell,
  Content,
  Operand,
  Compared,
  Condition,
  Function,
  Argument,
  OtherBranch,
  OtherElement,
  NoElse,
  UnitBody,
  Pattern,
  OwnUses,
};

struct Mismatch {
  Span span;
  ExprId expr = kNone;   ///< None for a pattern.
  ExprId cause = kNone;  ///< The construct that has the need; for a branch, the one before.
  ShapeId found = kNone;
  ShapeId needed = kNone;
  Need need = Need::Written;
  Shapes::Clash clash = Shapes::Clash::Kinds;
};

TypeError explainMismatch(const Decl& decl, const Shapes& shapes, const LevelNamer& levelName,
                          const Mismatch& mismatch);
/// `match` is kNone for the pattern of a `let` or a parameter.
TypeError explainMissingCases(Span span, ExprId match, std::vector<std::string> missing);

}  // namespace dsec
