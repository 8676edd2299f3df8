#include "core/diagnostics/show_type.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <utility>

namespace dsec {
namespace {

class TypeWriter {
 public:
  /// Where a type stands decides whether it needs parentheses.
  enum class Slot : std::uint8_t { Anywhere, BeforeArrow, Operand };

  TypeWriter(const Workspace& workspace, FileId file, TypeVariables variables)
      : workspace_(workspace), file_(file), variables_(variables) {}

  [[nodiscard]] std::string write(const TypeTree& type, Slot slot) const {
    if (type.isOmitted) return "…";
    const bool needsParentheses = (type.kind == ShapeKind::Arrow && slot != Slot::Anywhere) ||
                                  (type.kind == ShapeKind::Tuple && slot == Slot::Operand);
    return needsParentheses ? "(" + bare(type) + ")" : bare(type);
  }

 private:
  [[nodiscard]] std::string bare(const TypeTree& type) const {
    switch (type.kind) {
      case ShapeKind::Unit: return "unit";
      case ShapeKind::Bool: return "bool";
      case ShapeKind::Int: return "int";
      case ShapeKind::String: return "string";
      case ShapeKind::Variable: return variable(type.variable);
      case ShapeKind::Tuple: return joined(type, " * ", Slot::Operand);
      case ShapeKind::List: return write(type.parts[0], Slot::Operand) + " list";
      case ShapeKind::Named:
        if (type.parts.empty()) return type.definition->name;
        return (type.parts.size() == 1 ? write(type.parts[0], Slot::Operand)
                                       : "(" + joined(type, ", ", Slot::Anywhere) + ")") +
               " " + type.definition->name;
      case ShapeKind::Ref:
        return write(type.parts[0], Slot::Operand) + " ref @ " + level(type.level);
      case ShapeKind::Arrow:
        return write(type.parts[0], Slot::BeforeArrow) + " " + arrow(type) + " " +
               write(type.parts[1], Slot::Anywhere);
    }
    throw std::logic_error("a type of no known kind");
  }

  [[nodiscard]] std::string joined(const TypeTree& type, const char* separator, Slot slot) const {
    std::string text;
    for (const TypeTree& part : type.parts) {
      text += (text.empty() ? "" : separator) + write(part, slot);
    }
    return text;
  }

  /// 'a to 'k, then 'a2 and so on: the letters from 'l on would look like levels.
  [[nodiscard]] std::string variable(std::uint32_t number) const {
    constexpr std::uint32_t kLetters = 11;
    if (variables_ == TypeVariables::Blank) return "_";
    const std::string name{'\'', static_cast<char>('a' + number % kLetters)};
    return number < kLetters ? name : name + std::to_string(number / kLetters + 1);
  }

  [[nodiscard]] std::string level(TypeTree::Level level) const {
    if (level.known != kNone) return workspace_.showLevel(file_, level.known);
    if (variables_ == TypeVariables::Blank) return "_";
    return level.unknown == kNone ? "'p" : "'l" + std::to_string(level.unknown + 1);
  }

  /// With its row in the language's table of bounds.
  [[nodiscard]] std::pair<int, std::string> item(const TypeTree::Effect& effect) const {
    using enum BoundItem::Kind;
    switch (effect.kind) {
      case Reads: return {0, "reads " + level(effect.level)};
      case Termination: return {1, "termination " + level(effect.level)};
      case Writes: return {2, "writes " + level(effect.level)};
      case Position: return {3, "position " + level(effect.level)};
      case Requires: return {4, "requires " + workspace_.showPolicy(file_, effect.policy)};
      case Declares: return {5, "declares " + workspace_.showPolicy(file_, effect.policy)};
    }
    throw std::logic_error("an effect of no known kind");
  }

  [[nodiscard]] std::string arrow(const TypeTree& type) const {
    constexpr std::size_t kMostItemsShown = 12;
    std::set<std::pair<int, std::string>> items;
    for (const TypeTree::Effect& effect : type.effects) items.insert(item(effect));
    // `termination` permits the read as well.
    for (const TypeTree::Effect& effect : type.effects) {
      if (effect.kind != BoundItem::Kind::Termination) continue;
      items.erase(item({BoundItem::Kind::Reads, effect.level}));
    }
    std::string text;
    std::size_t shown = 0;
    for (const auto& [row, words] : items) {
      text += (shown == 0 ? "" : ", ") + (shown == kMostItemsShown ? "…" : words);
      if (shown++ == kMostItemsShown) break;
    }
    return text.empty() ? "->" : "-[" + text + "]->";
  }

  const Workspace& workspace_;
  FileId file_;
  TypeVariables variables_;
};

}  // namespace

std::string showType(const Workspace& workspace, FileId file, const TypeTree& type,
                     TypeVariables variables) {
  return TypeWriter(workspace, file, variables).write(type, TypeWriter::Slot::Anywhere);
}

}  // namespace dsec
