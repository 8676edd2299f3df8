#include "core/types/shape_printer.h"

#include <utility>

namespace dsec {
namespace {

/// 'a to 'k, then 'a2 and so on: the letters from 'l on would look like levels.
std::string variableName(std::size_t number) {
  constexpr std::size_t kLetters = 11;
  const std::string name{'\'', static_cast<char>('a' + number % kLetters)};
  return number < kLetters ? name : name + std::to_string(number / kLetters + 1);
}

}  // namespace

ShapePrinter::ShapePrinter(const Shapes& shapes, LevelNamer levelName, Arrows arrows)
    : shapes_(shapes), levelName_(std::move(levelName)), arrows_(std::move(arrows)) {}

std::string ShapePrinter::show(ShapeId shape, std::uint32_t type) {
  partsLeft_ = kMostPartsShown;
  print(shape, type, Place::Anywhere);
  return std::exchange(text_, {});
}

std::string ShapePrinter::showLevel(CellLevelId level) {
  if (shapes_.constantOf(level) != kNone) return levelName_(shapes_.constantOf(level));
  const std::size_t number =
      levels_.try_emplace(shapes_.findLevel(level), levels_.size() + 1).first->second;
  return "'l" + std::to_string(number);
}

void ShapePrinter::printPart(ShapeId shape, std::uint32_t type, std::uint32_t index, Place place) {
  print(shapes_.part(shape, index), type == kNone ? kNone : arrows_.partOf(type, index), place);
}

void ShapePrinter::printNamed(ShapeId shape, std::uint32_t type) {
  const std::uint32_t count = shapes_.partCount(shape);
  if (count > 1) text_ += '(';
  for (std::uint32_t index = 0; index < count; ++index) {
    if (index > 0) text_ += ", ";
    printPart(shape, type, index, count > 1 ? Place::Anywhere : Place::Operand);
  }
  if (count > 0) text_ += count > 1 ? ") " : " ";
  text_ += shapes_.definitionOf(shape)->name;
}

void ShapePrinter::print(ShapeId shape, std::uint32_t type, Place place) {
  if (partsLeft_ == 0) {
    text_ += "…";
    return;
  }
  --partsLeft_;
  const ShapeKind kind = shapes_.kind(shape);
  const bool needsBrackets = (kind == ShapeKind::Arrow && place != Place::Anywhere) ||
                             (kind == ShapeKind::Tuple && place == Place::Operand);
  if (needsBrackets) text_ += '(';
  switch (kind) {
    case ShapeKind::Unit: text_ += "unit"; break;
    case ShapeKind::Bool: text_ += "bool"; break;
    case ShapeKind::Int: text_ += "int"; break;
    case ShapeKind::String: text_ += "string"; break;
    case ShapeKind::Variable:
      text_ += variableName(
          variables_.try_emplace(shapes_.find(shape), variables_.size()).first->second);
      break;
    case ShapeKind::Tuple:
      for (std::uint32_t index = 0; index < shapes_.partCount(shape); ++index) {
        const bool isLastShown = partsLeft_ == 0;
        if (index > 0) text_ += " * ";
        printPart(shape, type, index, Place::Operand);
        if (isLastShown) break;
      }
      break;
    case ShapeKind::List:
      printPart(shape, type, 0, Place::Operand);
      text_ += " list";
      break;
    case ShapeKind::Named: printNamed(shape, type); break;
    case ShapeKind::Ref:
      printPart(shape, type, 0, Place::Operand);
      text_ += " ref @ " + showLevel(shapes_.levelOf(shape));
      break;
    case ShapeKind::Arrow:
      printPart(shape, type, 0, Place::BeforeArrow);
      text_ += ' ' + (type == kNone ? "->" : arrows_.arrowOf(type)) + ' ';
      printPart(shape, type, 1, Place::Anywhere);
      break;
  }
  if (needsBrackets) text_ += ')';
}

}  // namespace dsec
