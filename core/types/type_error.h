#pragma once

// What can be wrong with the types in a declaration. core/diagnostics/explain_types.cpp has the
// words.

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "core/types/type_tree.h"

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
  Record,  ///< One of its fields is named.
  Member,  ///< It is a field, or the payload of a constructor.
};

struct TypeError {
  struct Mismatch {
    TypeTree found;
    TypeTree needed;
    Need need = Need::Written;
    Shapes::Clash clash = Shapes::Clash::Kinds;
    ExprId expr = kNone;           ///< None for a pattern.
    ExprId cause = kNone;          ///< The construct that has the need; for a branch, the first.
    UseId member = kNone;          ///< With Need::Record and Need::Member.
    ExprId unreadSubject = kNone;  ///< The subject of the pattern's `match`, if it is a cell.
  };
  struct MissingCases {
    ExprId match = kNone;  ///< None for the pattern of a `let` or a parameter.
    std::vector<std::string> patterns;
  };
  /// The value of a `var` or `def` has a part that only a thread could compute.
  struct NotConstant {};
  struct RequiresWithoutFunction {};
  struct VariableInVar {};
  /// A value, level, policy or alias that is defined in terms of itself.
  struct Cycle {
    std::vector<std::string> others;
  };
  struct Oversized {
    bool isMatch = false;
  };

  // Records and variants.

  struct NoSuchField {
    const TypeDefinition* record = nullptr;
  };
  struct MissingFields {
    ExprId expr = kNone;
    const TypeDefinition* record = nullptr;
    std::vector<std::uint32_t> indices;
  };
  struct AmbiguousField {
    std::vector<const TypeDefinition*> records;
  };
  /// A field or a type's parameter that is written twice.
  struct Repeated {
    Span first;
    bool isField = true;
  };
  /// A capitalised name in a pattern that the variant it is matched against does not have.
  struct NoSuchConstructor {
    PatternId pattern = kNone;
    const TypeDefinition* variant = nullptr;
  };
  /// A pattern applies a name that is a def or a var.
  struct NotAConstructor {};
  /// A constructor is given a payload that it does not take, or a pattern leaves one out.
  struct WrongPayload {
    MemberRef constructor;
  };

  // Written types.

  struct WrongArgumentCount {
    UseId type = kNone;
    std::uint32_t takes = 0;
    std::uint32_t given = 0;
  };
  struct UnknownParameter {};
  /// Recursive types that do not pass on their parameters unchanged.
  struct IrregularRecursion {};
  struct BuiltInTypeName {};

  using What =
      std::variant<Mismatch, MissingCases, NotConstant, RequiresWithoutFunction, VariableInVar,
                   Cycle, Oversized, NoSuchField, MissingFields, AmbiguousField, Repeated,
                   NoSuchConstructor, NotAConstructor, WrongPayload, WrongArgumentCount,
                   UnknownParameter, IrregularRecursion, BuiltInTypeName>;

  Span span;
  What what;
};

}  // namespace dsec
