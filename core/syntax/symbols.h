#pragma once

// The symbols of the generated parser, in our terms.

#include <cstdint>
#include <vector>

#include "core/syntax/tokens.h"

namespace dsec {

/// The named rules of grammar.js. The build fails if the two differ.
enum class NodeKind : std::uint8_t {
  Token,
  /// A rule that leaves no node.
  Hidden,
  SourceFile,
  /// Of any kind; its first token tells which.
  Declaration,
  TypeParameters,
  RecordType,
  FieldType,
  VariantType,
  VariantCase,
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
  FieldAccess,
  RecordExpression,
  FieldValue,
  Parameters,
  ConsPattern,
  NegativePattern,
  ParenthesizedPattern,
  AnnotatedPattern,
  TuplePattern,
  ListPattern,
  ConstructorPattern,
  RecordPattern,
  FieldPattern,
  FunctionType,
  TupleType,
  PrimitiveType,
  ParenthesizedType,
  ListType,
  RefType,
  NamedType,
  TypeArguments,
  Bound,
  BoundItem,
};

inline constexpr std::size_t kNodeKindCount = static_cast<std::size_t>(NodeKind::BoundItem) + 1;

using GrammarSymbol = std::uint16_t;

struct SymbolMeaning {
  NodeKind node = NodeKind::Hidden;
  TokenKind token = TokenKind::Invalid;  ///< Where `node` is Token.
};

/// Indexed by `GrammarSymbol`.
const std::vector<SymbolMeaning>& symbolMeanings();

}  // namespace dsec
