#pragma once

// The types and the pieces of text that generated programs are put together from.

#include <cstdint>
#include <initializer_list>
#include <string>
#include <vector>

namespace dsec::test {

struct SketchType {
  enum class Kind : std::uint8_t {
    Unit,
    Bool,
    Int,
    String,
    Pair,
    List,
    Ref,
    Arrow,
    Declared,   ///< A record or variant; `parts` are its arguments.
    Parameter,  ///< Only in the declaration of one.
  };
  Kind kind = Kind::Unit;
  std::vector<SketchType> parts;
  /// Ref: its level, or empty where any will do. Arrow: the items of its bound, if it has one.
  /// Declared, Parameter: its name.
  std::string label;
  std::string alias;  ///< Where there is one, it is written in place of the type.

  static SketchType boolean() { return {Kind::Bool}; }
  static SketchType list(SketchType element) { return {Kind::List, {std::move(element)}}; }
  static SketchType pair(SketchType first, SketchType second) {
    return {Kind::Pair, {std::move(first), std::move(second)}};
  }
  static SketchType declared(std::string name, std::vector<SketchType> arguments = {}) {
    return {Kind::Declared, std::move(arguments), std::move(name)};
  }
  static SketchType ref(SketchType content, std::string level) {
    return {Kind::Ref, {std::move(content)}, std::move(level)};
  }
  static SketchType arrow(SketchType from, SketchType to) {
    return {Kind::Arrow, {std::move(from), std::move(to)}};
  }
  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] bool hasOpenLevel() const;
  /// Whether a value of this type may stand where `wanted` is asked for, bounds aside.
  [[nodiscard]] bool fits(const SketchType& wanted) const;
  [[nodiscard]] std::string text() const;
};

/// Text, with what it takes to embed it with no more parentheses than it needs.
struct Phrase {
  enum class Form : std::uint8_t {
    Atom,
    Call,
    Closed,     ///< Operators and `:=`.
    Statement,  ///< May take an `else` that follows.
    Open        ///< Runs on through `;`.
  };
  std::string text;
  Form form = Form::Atom;

  [[nodiscard]] std::string within(Form loosest) const {
    return form <= loosest ? text : "(" + text + ")";
  }
};

/// Unlike `+`, a braced list evaluates its parts in order, whichever the compiler.
std::string joined(std::initializer_list<std::string> parts);

}  // namespace dsec::test
