#pragma once

// As much of each cell's type as it takes to choose contents for the cell. Such a type is a term
// that looks like a value: `false` for bool, 0 for int, "" for string, a Tuple of types, or an
// anonymous Cell. The others are ListOf, Declared and Samples.

#include <map>
#include <memory>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/names/type_definition.h"
#include "core/verify/semantics/made_up_functions.h"
#include "core/verify/semantics/program.h"

namespace dsec {
class TypedGroup;
}

namespace dsec::verify {

/// Each function may throw TooLargeToFollow.
class CellTypes {
 public:
  explicit CellTypes(Program& program);
  ~CellTypes();

  Term contentOf(Term cell);
  /// The type that the checker inferred at `ref`. Where that is polymorphic or has an arrow, what
  /// the first content shows of it.
  Term ofNewCell(ir::NodeId ref, Term content);

  [[nodiscard]] bool mayHoldFunction(Term type) const;
  bool mayAnyCellHoldFunction();

  /// False if cells of different types could have this one.
  [[nodiscard]] bool isKnownInFull(Term type) const;
  /// Whether any one value of the type shows all of it: it has no list, function or type argument.
  bool isPlain(Term type) { return outlineOf(type) == type; }
  bool isPlainCell(Term cell) { return isPlain(contentOf(cell)); }
  /// What tells a cell from all others, in both runs. It depends neither on where the cell was made
  /// nor on what it first held.
  Term nameOf(Term cell);

  [[nodiscard]] const TypeDefinition& definitionOf(Term declared) const;
  /// The type of each field or payload; kNone for a constructor with no payload.
  const std::vector<Term>& membersOf(Term declared);
  Term record(Term declared, std::span<const Term> fields);
  /// `payload` is kNone where there is none.
  Term variant(Term declared, std::uint32_t member, Term payload);

  [[nodiscard]] const MadeUpFunctions& madeUp() const { return madeUp_; }

 private:
  struct DeclaredType {
    const TypeDefinition* definition;
    DeclRef decl;
    std::uint32_t first;  ///< Its record, or its first constructor, in the program.
  };

  std::uint32_t declare(DeclRef decl, std::uint32_t first);
  Term inferredAt(ir::NodeId ref);
  const TypedGroup& typedGroupOf(DeclRef decl);
  const WrittenType& writtenTypeOf(std::uint32_t var);
  Term fromWritten(const WrittenType& type, std::span<const Term> arguments, DeclRef home);
  Term fromInferred(const TypedGroup& group, std::uint32_t shape, std::size_t& parts);
  Term fromValue(Term value, std::size_t& parts);
  Term cellHolding(Term content, LevelId level);
  Term outlineOf(Term type);
  Term exampleOf(Term type, bool isSecond);
  Term declaredExampleOf(Term type, bool isSecond);
  const std::vector<MadeUpFunctions::ScalarVar>& scalarVars();

  Program& program_;
  Terms& terms_;
  MadeUpFunctions madeUp_;
  std::vector<DeclaredType> declared_;
  std::map<const TypeDefinition*, std::uint32_t> numbers_;
  std::vector<std::uint32_t> typeOfRecord_;
  std::vector<std::uint32_t> typeOfConstructor_;

  std::map<DeclRef, std::unique_ptr<TypedGroup>> groups_;
  std::vector<WrittenTypePtr> writtenTypes_;
  std::vector<Term> varTypes_;
  std::vector<MadeUpFunctions::ScalarVar> scalarVars_;
  std::unordered_map<ir::NodeId, Term> inferred_;
  std::unordered_map<Term, std::vector<Term>> members_;
  std::unordered_map<Term, Term> outlines_;
  std::map<std::pair<Term, bool>, Term> examples_;
};

}  // namespace dsec::verify
