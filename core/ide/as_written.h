#pragma once

// What can be said of a declaration from its text alone, with no check.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/syntax/ast.h"

namespace dsec::ide {

inline constexpr std::size_t kMostCondensedBytes = 100;

/// A var, a def or a thread.
bool declaresCode(DeclKind kind);

/// The tokens of `span` on one line, without comments, and cut short with `…` if there are many.
std::string condensedText(const Decl& decl, Span span, std::size_t mostBytes = kMostCondensedBytes);

/// The same for what stands between `offset` and the next `=`.
std::string textBeforeEqual(const Decl& decl, std::uint32_t offset);

/// What follows the name, short of any body: `int @ High`, `at home`, `x y requires F`.
std::string writtenDetail(const Decl& decl);

/// A constructor or field, `names[index]` of a type: `Put of string * int`, `owner : string`.
Span memberSpan(const Decl& type, std::uint32_t index);
/// A type's name with its parameters: `'a option`.
std::string typeHeader(const Decl& type);
/// The parts of a constructor's payload if that is a tuple, else the payload; none without one.
std::vector<TypeExprId> payloadParts(const Decl& type, std::uint32_t index);

/// The Fun nodes that `expr` starts with, one a parameter; none for kNone.
std::vector<ExprId> leadingFunctions(const Decl& decl, ExprId expr);

/// Whether `expr` starts with a Fun.
bool isWrittenAsFunction(const Decl& decl, ExprId expr);

/// The parameter of a Fun without its written type: `x`, `()`, `(a, b)`.
std::string parameterText(const Decl& decl, ExprId function);

/// For each Name pattern, the Fun, Let, LetRec or Arm that binds it; kNone for other patterns.
std::vector<ExprId> bindersOf(const Decl& decl);

/// What `binder` gives to `name` as a whole, if it is a Let or a LetRec; otherwise kNone.
ExprId valueBoundTo(const Decl& decl, ExprId binder, PatternId name);

/// The path of an import, without its quotes.
std::optional<Span> importPathSpan(const Decl& decl);

/// `value` as it is written between the quotes of a string.
std::string escapedForString(std::string_view value);

}  // namespace dsec::ide
