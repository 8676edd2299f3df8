#pragma once

// The symbols of the generated parser, in our terms.

#include <cstdint>
#include <vector>

#include "core/syntax/tokens.h"

namespace dsec {

/// The named rules of grammar.js.
enum class NodeKind : std::uint8_t {
  Token,
  /// A rule that leaves no node.
  Hidden,
  SourceFile,
  /// Any of the eight; its first token tells which.
  Declaration,
  LevelExpression,
  PrincipalSet,
  PolicyExpression,
  PairSet,
  Pair,
  Sequence,
  LetExpression,
  LetFunction,
  FunExpression,
  MatchExpression,
  MatchArm,
  IfExpression,
  AllowedExpression,
  FlowExpression,
  SpawnExpression,
  WhileExpression,
  Assignment,
  BinaryExpression,
  UnaryExpression,
  Application,
  RefExpression,
  UnitLiteral,
  Dereference,
  ParenthesizedExpression,
  AnnotatedExpression,
  TupleExpression,
  ListExpression,
  Parameters,
  ConsPattern,
  NegativePattern,
  ParenthesizedPattern,
  AnnotatedPattern,
  TuplePattern,
  ListPattern,
  FunctionType,
  TupleType,
  PrimitiveType,
  ParenthesizedType,
  ListType,
  RefType,
  Bound,
  BoundItem,
};

using GrammarSymbol = std::uint16_t;

struct SymbolMeaning {
  NodeKind node = NodeKind::Hidden;
  TokenKind token = TokenKind::Invalid;  ///< Where `node` is Token.
};

/// Indexed by `GrammarSymbol`.
const std::vector<SymbolMeaning>& symbolMeanings();

}  // namespace dsec
