#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/text/span.h"
#include "core/verify/semantics/interner.h"

namespace dsec::verify {

/// A value, a continuation or a thread. Hash-consed: equal terms have equal ids.
using Term = std::uint32_t;

/// A set of local cells, by number. Cell 0 is anonymous, and is in no set.
using CellSet = std::uint64_t;
inline constexpr std::uint32_t kMaxCells = 64;
inline constexpr std::uint32_t kMaxTermDepth = 10'000;

/// Each comment gives a term's data, then its parts.
enum class Tag : std::uint8_t {
  Unit,
  Bool,       ///< 0 or 1.
  Int,        ///< The low and the high half.
  String,     ///< Its number.
  Nil,        ///< Ends a list or a stack of frames.
  Cons,       ///< Head, tail.
  Tuple,      ///< Elements.
  Record,     ///< Its number in the program. The fields, in the order of their declaration.
  Construct,  ///< The constructor's number in the program. The payload, if it has one.
  Closure,    ///< Node, context. The values of the node's free names.
  Var,        ///< Its number in the program.
  Cell,       ///< Number, level. The type of its content, its Origin or Nil.
  Origin,  ///< Node, context. Where the type is not known in full: the thread that made the cell.

  /// Node, how many of its parts have started, context. The frame below, the values of the finished
  /// operands as a list with the last first, then the values of the names that it still needs.
  Frame,
  Restore,  ///< The policy and the marks to go back to. The frame below.
  Thread,   ///< Domain, policy in force, marks. A Frame that is ready for its step.
  Done,     ///< A thread that has finished.
  Cut,      ///< A thread that went past a bound, so that what it does next is not known.

  ListOf,    ///< A type. That of the elements.
  Declared,  ///< A type: the number of a record or variant type. Its arguments.
  Samples,   ///< A type that is not known in full. Values that have it.

  Syntax,  ///< An erased piece of code: form, two details. Its erased parts.
  Bound,   ///< An erased name: how many binders lie between it and its own.
};

/// The tags that a value can have, so that a switch over them can be complete.
enum class ValueKind : std::uint8_t { Scalar, List, Tuple, Record, Variant, Closure, Var, Cell };

/// Thrown for a term or a computation too large to keep track of.
struct TooLargeToFollow : std::exception {};

class Terms {
 public:
  using Data = std::array<std::uint32_t, 3>;
  static constexpr Term kUnit = 0;
  static constexpr Term kFalse = 1;
  static constexpr Term kTrue = 2;
  static constexpr Term kNil = 3;
  static constexpr Term kDone = 4;
  static constexpr Term kCut = 5;

  Terms();

  Term make(Tag tag, Data data, std::span<const Term> parts);
  Term make(Tag tag, Data data = {}, std::initializer_list<Term> parts = {}) {
    return make(tag, data, std::span(parts.begin(), parts.size()));
  }
  static Term boolean(bool value) { return value ? kTrue : kFalse; }
  Term cons(Term head, Term tail) { return make(Tag::Cons, {}, {head, tail}); }
  Term list(std::span<const Term> elements);
  Term integer(std::int64_t value);
  Term string(const std::string& text);

  [[nodiscard]] Tag tag(Term term) const { return static_cast<Tag>(rows_[term][0]); }
  [[nodiscard]] ValueKind valueKind(Term value) const;
  [[nodiscard]] std::uint32_t datum(Term term, std::size_t index) const {
    return rows_[term][1 + index];
  }
  [[nodiscard]] Data data(Term term) const {
    return {datum(term, 0), datum(term, 1), datum(term, 2)};
  }
  /// Valid as long as the terms are.
  [[nodiscard]] std::span<const Term> parts(Term term) const { return rows_[term].subspan(4); }
  [[nodiscard]] std::vector<Term> elementsOf(Term list) const;
  [[nodiscard]] std::int64_t integerOf(Term term) const;
  [[nodiscard]] const std::string& stringOf(Term term) const { return *strings_[datum(term, 0)]; }
  /// The cells that occur in the term, the anonymous one aside.
  [[nodiscard]] CellSet cellsIn(Term term) const { return facts_[term].cells; }
  /// A measure of the memory in use.
  [[nodiscard]] std::size_t words() const { return rows_.words() + stringWords_; }

  /// The same local cell under another number.
  Term renamed(Term cell, std::uint32_t number);
  /// With every local cell made anonymous.
  Term anonymous(Term term);
  /// With its local cells numbered 1, 2 and so on as they occur. Two threads that differ only in
  /// the numbers of their cells become one.
  Term canonical(Term term);

 private:
  struct Facts {
    CellSet cells = 0;
    std::uint32_t depth = 0;
    Term anonymous = kNone;
    Term canonical = kNone;
  };
  struct Renumbering {
    std::array<std::uint32_t, kMaxCells> numbers = {};
    std::uint32_t count = 0;
    std::unordered_map<Term, Term> done;
  };

  Term renumbered(Term term, Renumbering& renumbering);

  Interner rows_;
  std::vector<Facts> facts_;
  std::vector<std::uint32_t> scratch_;
  std::unordered_map<std::string, std::uint32_t> stringNumbers_;
  std::vector<const std::string*> strings_;
  std::size_t stringWords_ = 0;
};

}  // namespace dsec::verify
