#pragma once

// One declaration, lowered. Nodes live in flat arrays and refer to each other by index; `kNone`
// marks what is absent. Local names are already tied to their binders. Parentheses leave no node,
// and a node's span leaves out the parentheses around it, but not those around its parts.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/syntax/fault.h"
#include "core/syntax/reading.h"
#include "core/text/diagnostic.h"
#include "core/text/span.h"

namespace dsec {

using ExprId = std::uint32_t;
using PatternId = std::uint32_t;
using TypeExprId = std::uint32_t;
using LevelExprId = Id<struct LevelExprTag>;
using PolicyExprId = Id<struct PolicyExprTag>;
using UseId = std::uint32_t;

/// No tree in a `Decl` is deeper than a small multiple of this.
inline constexpr std::uint32_t kMaxNesting = 5000;

/// A run of elements in one of the arrays of a `Decl`.
struct Slice {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

/// What the place of a name asks for.
enum class Role : std::uint8_t { Value, Level, Principal, Policy, Domain, Type, Field };

/// One name may have a meaning in each. Constructors are among the values, as are levels, policies,
/// domains and threads.
enum class Namespace : std::uint8_t { Values, Types, Fields };

constexpr Namespace namespaceOf(Role role) {
  if (role == Role::Type) return Namespace::Types;
  return role == Role::Field ? Namespace::Fields : Namespace::Values;
}

/// One occurrence of a top-level name.
struct Use {
  Span span;
  Role role = Role::Value;
};

struct LevelExpr {
  enum class Kind : std::uint8_t { Error, Public, Named, Set };
  Kind kind = Kind::Error;
  Span span;
  Slice uses;  ///< In `links`. Named: one with Role::Level. Set: any number with Role::Principal.
};

/// A policy is the union of its terms; `{a < b, c < d} + P` has three.
struct PolicyTerm {
  enum class Kind : std::uint8_t { Error, All, Named, Pair };
  Kind kind = Kind::Error;
  UseId from = kNone;  ///< Named: the policy. Pair: the left principal.
  UseId to = kNone;    ///< Pair: the right principal, or kNone for `public`.
};

struct PolicyExpr {
  Span span;
  Slice terms;  ///< In `policyTerms`.
};

struct BoundItem {
  enum class Kind : std::uint8_t { Reads, Writes, Termination, Position, Requires, Declares };
  Kind kind = Kind::Reads;
  LevelExprId level = kNone;
  PolicyExprId policy = kNone;
};

struct TypeExpr {
  enum class Kind : std::uint8_t {
    Error,
    Unit,
    Bool,
    Int,
    String,
    Variable,
    Tuple,
    List,
    Ref,
    Arrow,
    Named,  ///< A declared type or an alias. `parts` are its arguments.
  };
  Kind kind = Kind::Error;
  Span span;                  ///< Variable: the name with its quote.
  Slice parts;                ///< In `links`. List, Ref: the element. Arrow: parameter, result.
  LevelExprId level = kNone;  ///< Ref.
  Slice bound;                ///< Arrow: in `boundItems`; empty for a bare `->`.
  UseId use = kNone;          ///< Named.
};

struct Pattern {
  enum class Kind : std::uint8_t {
    Error,
    Wildcard,
    Name,
    Unit,
    Bool,
    Int,
    String,
    Tuple,
    List,
    Cons,
    Annotated,
    Constructor,  ///< `parts` has the payload, if there is one.
    Record,       ///< `parts` has one pattern for each of `fields`.
  };
  Kind kind = Kind::Error;
  Span span;
  Slice parts;              ///< In `links`. Cons: head, tail. Annotated: one.
  TypeExprId type = kNone;  ///< Annotated.
  std::int64_t value = 0;   ///< Bool: 0 or 1. Int. String: index in `strings`.
  UseId use = kNone;        ///< Constructor.
  Slice fields;             ///< Record: uses, in `links`.
};

enum class Operator : std::uint8_t {
  None,
  Or,
  And,
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Cons,
  Add,
  Subtract,
  Concat,
  Multiply,
  Divide,
  Remainder,
  Negate,
  Not,
  // Only the library's text can name these two.
  StringOfInt,
  StringLength,
};

/// Each comment lists the fields in use, then the children.
enum class ExprKind : std::uint8_t {
  Error,      ///< Any children that could be recovered.
  Unit,       ///<
  Bool,       ///< value: 0 or 1.
  Int,        ///< value. A minus sign before a literal is folded into it.
  String,     ///< value: index in `strings`.
  Local,      ///< pattern: the Name pattern that binds it.
  Global,     ///< use.
  Tuple,      ///< Elements.
  List,       ///< Elements.
  Annotated,  ///< type. Operand. Also holds the `: type` of a def, inside its parameters.
  Deref,      ///< Cell.
  Ref,        ///< level. Content.
  Assign,     ///< Cell, content.
  Unary,      ///< op. Operand.
  Binary,     ///< op. Left, right.
  Apply,      ///< Function, argument. `f a b` is two nodes.
  Fun,        ///< pattern. Body. One node a parameter, for `fun`, `let f x` and `def f x` alike.
  Let,        ///< pattern. Bound expression, body.
  LetRec,     ///< pattern: a Name. A Fun, body.
  Match,      ///< Subject, then one Arm or more.
  Arm,        ///< pattern. Body.
  If,         ///< Condition, then, and else where it is written.
  Allowed,    ///< policy. Then, and else where it is written.
  Flow,       ///< policy. Body.
  Spawn,      ///< use: the domain; level where it is written. Body.
  While,      ///< Condition, body.
  Sequence,   ///< Two statements or more, flat.
  Atomic,     ///< Operand.
  /// use: the constructor. The payload, where it is applied to one. Without a child, a constructor
  /// that takes a payload is a function.
  Construct,
  Record,  ///< fields. One child for each, in the order written.
  Update,  ///< fields. The record, then one child for each field.
  Field,   ///< use: the field. The record.
};

struct Expr {
  ExprKind kind = ExprKind::Error;
  Operator op = Operator::None;
  Span span;
  /// The part that names the construct: `flow F`, `allowed F`, `spawn at d @ l`, `ref @ l`, an
  /// operator, or a keyword. For a Fun written without `fun`: its parameter. Otherwise `span`.
  Span head;
  Slice children;  ///< In `links`.
  PatternId pattern = kNone;
  UseId use = kNone;
  LevelExprId level = kNone;
  PolicyExprId policy = kNone;
  TypeExprId type = kNone;
  Slice fields;  ///< Uses, in `links`.
  std::int64_t value = 0;
};

/// `Blank` is text before the first declaration: comments, or stray tokens with their error.
enum class DeclKind : std::uint8_t {
  Blank,
  Import,
  Principal,
  Level,
  Policy,
  Domain,
  Var,
  Def,
  Thread,
  Type,
};

enum class TypeForm : std::uint8_t { Alias, Record, Variant };

/// Immutable once parsed, and independent of its place in the file. With a syntax error
/// (`broken`) it holds whatever could be recovered, and any field may be absent.
struct Decl {
  DeclKind kind = DeclKind::Blank;
  bool broken = false;
  /// Its text goes on with a `type` that has no `=` yet. That is an error, but does not break it.
  bool hasUnfinishedType = false;
  std::string text;  ///< From its `///` lines or its keyword up to the next declaration.
  Span span;         ///< From the keyword to the last token.
  std::string doc;   ///< The `///` lines, without their marks.
  /// What it declares: several for `principal`. For `import`: the string literal, whose value is
  /// `strings[0]`, or the word `std`. For `type`: its name, then its constructors or fields.
  std::vector<Span> names;

  LevelExprId level = kNone;         ///< level, var; thread where it is written.
  PolicyExprId policy = kNone;       ///< policy; a domain's `allows`; a def's `requires`.
  TypeExprId type = kNone;           ///< var; an alias.
  UseId domain = kNone;              ///< thread.
  ExprId body = kNone;               ///< var, def, thread.
  std::uint32_t parameterCount = 0;  ///< def: how many of the leading Fun nodes precede the `=`.

  bool importsLibrary = false;  ///< It is `import std`.
  TypeForm typeForm = TypeForm::Alias;
  std::vector<Span> typeParameters;     ///< With their quotes.
  std::vector<TypeExprId> memberTypes;  ///< For each of `names` but the first; kNone with no `of`.

  std::vector<SyntaxFault> faults;
  /// Each name that was read, or might have been, as a constructor or a built-in word. A small name
  /// that was taken for an ordinary one is not listed.
  std::vector<Assumption> assumptions;

  std::vector<Expr> exprs;  ///< Children come before their parents.
  std::vector<Pattern> patterns;
  std::vector<TypeExpr> types;
  std::vector<LevelExpr> levels;
  std::vector<PolicyExpr> policies;
  std::vector<PolicyTerm> policyTerms;
  std::vector<BoundItem> boundItems;
  std::vector<Use> uses;
  std::vector<std::string> strings;  ///< With escapes resolved.
  std::vector<std::uint32_t> links;

  [[nodiscard]] std::string_view textOf(Span part) const {
    return std::string_view(text).substr(part.begin, part.size());
  }
  [[nodiscard]] std::string_view name() const { return names.empty() ? "" : textOf(names[0]); }
  /// Of `names[index]`.
  [[nodiscard]] Namespace namespaceOfName(std::size_t index) const {
    if (kind != DeclKind::Type) return Namespace::Values;
    if (index == 0) return Namespace::Types;
    return typeForm == TypeForm::Record ? Namespace::Fields : Namespace::Values;
  }
  [[nodiscard]] std::string_view nameOf(UseId use) const { return textOf(uses[use].span); }
  [[nodiscard]] std::span<const std::uint32_t> linked(Slice slice) const {
    return {links.data() + slice.first, slice.count};
  }
  [[nodiscard]] std::span<const ExprId> children(ExprId expr) const {
    return linked(exprs[expr].children);
  }
};

}  // namespace dsec
