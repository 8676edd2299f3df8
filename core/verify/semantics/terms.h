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

/// A set of local cells, by number. Cell 0 is anonymous: it stands for any cell at all.
using CellSet = std::uint64_t;
inline constexpr std::uint32_t kMaxCells = 64;
inline constexpr std::uint32_t kMaxTermDepth = 10'000;

/// Each comment gives a term's data, then its parts.
enum class Tag : std::uint8_t {
  Unit,
  Bool,     ///< 0 or 1.
  Int,      ///< The low and the high half.
  String,   ///< Its number.
  Nil,      ///< Ends a list, a tuple or a continuation.
  Cons,     ///< Head, tail.
  Tuple,    ///< The first element, the others.
  Closure,  ///< Code, context. The values of the code's free names.
  Var,      ///< Its number in the program.
  Cell,     ///< Number, level. The shape of its content, its Origin or Nil.
  Origin,   ///< Code, context. Where the shape leaves the type open: the thread that made the cell.

  // A frame's policy is all that is in force inside it.
  First,   ///< Code, context, policy. The frame below, the values of the code's `later` names.
  Second,  ///< Code, context, policy. The frame below, the value of the first operand.
  Thread,  ///< Domain. A frame that can take a step, the value that it has been given.
  Done,    ///< A thread that has finished.
  Cut,     ///< A thread that went past a bound, so that what it does next is not known.

  ListOf,   ///< A shape. That of the elements.
  Samples,  ///< A shape whose type is not known in full. Values that have that type.

  Syntax,  ///< An erased piece of code: form, two details. Its erased parts.
  Bound,   ///< An erased name: how many binders lie between it and its own.
};

/// Thrown for a term or a computation too large to keep track of.
struct TooLarge : std::exception {};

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
  Term integer(std::int64_t value);
  Term string(const std::string& text);

  [[nodiscard]] Tag tag(Term term) const { return static_cast<Tag>(rows_[term][0]); }
  [[nodiscard]] std::uint32_t datum(Term term, std::size_t index) const {
    return rows_[term][1 + index];
  }
  [[nodiscard]] Data data(Term term) const {
    return {datum(term, 0), datum(term, 1), datum(term, 2)};
  }
  /// Valid as long as the terms are.
  [[nodiscard]] std::span<const Term> parts(Term term) const { return rows_[term].subspan(4); }
  [[nodiscard]] std::int64_t integerOf(Term term) const;
  [[nodiscard]] const std::string& stringOf(Term term) const { return *strings_[datum(term, 0)]; }
  /// The cells that occur in the term, the anonymous one aside.
  [[nodiscard]] CellSet cellsIn(Term term) const { return facts_[term].cells; }
  /// A measure of the memory in use.
  [[nodiscard]] std::size_t words() const { return rows_.words() + stringWords_; }

  /// With every local cell made anonymous. A lone thread behaves the same either way, because the
  /// store is chosen anew before each step.
  Term anonymous(Term term);

 private:
  struct Facts {
    CellSet cells = 0;
    std::uint32_t depth = 0;
    Term anonymous = kNone;
  };

  Interner rows_;
  std::vector<Facts> facts_;
  std::vector<std::uint32_t> scratch_;
  std::unordered_map<std::string, std::uint32_t> stringNumbers_;
  std::vector<const std::string*> strings_;
  std::size_t stringWords_ = 0;
};

}  // namespace dsec::verify
