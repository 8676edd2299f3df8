#include "core/types/type_tree.h"

#include <utility>

namespace dsec {

TypeTreeBuilder::TypeTreeBuilder(const Shapes& shapes, Arrows arrows)
    : shapes_(shapes), arrows_(std::move(arrows)) {}

TypeTree TypeTreeBuilder::build(ShapeId shape, std::uint32_t type) {
  partsLeft_ = kMostPartsShown;
  return copy(shape, type);
}

TypeTree::Level TypeTreeBuilder::levelOf(CellLevelId level) {
  if (shapes_.constantOf(level) != kNone) return {.known = shapes_.constantOf(level)};
  return {.unknown = levels_.try_emplace(shapes_.findLevel(level), levels_.size()).first->second};
}

TypeTree TypeTreeBuilder::copy(ShapeId shape, std::uint32_t type) {
  if (partsLeft_ == 0) return {.isOmitted = true};
  --partsLeft_;
  TypeTree tree{.kind = shapes_.kind(shape), .definition = shapes_.definitionOf(shape)};
  if (tree.kind == ShapeKind::Variable) {
    tree.variable = variables_.try_emplace(shapes_.find(shape), variables_.size()).first->second;
  }
  // Unknowns are numbered in the order in which they are read: an arrow stands between its parts.
  for (std::uint32_t index = 0; index < shapes_.partCount(shape); ++index) {
    if (tree.kind == ShapeKind::Arrow && index == 1 && type != kNone) {
      tree.effects = arrows_.effectsOf(type);
    }
    // The effects inside a declared type go by its members, and not by its arguments.
    const bool hasEffects = type != kNone && tree.kind != ShapeKind::Named;
    tree.parts.push_back(
        copy(shapes_.part(shape, index), hasEffects ? arrows_.partOf(type, index) : kNone));
    if (tree.kind == ShapeKind::Tuple && tree.parts.back().isOmitted) break;
  }
  if (tree.kind == ShapeKind::Ref) tree.level = levelOf(shapes_.levelOf(shape));
  return tree;
}

}  // namespace dsec
