#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "core/syntax/ast.h"
#include "core/types/shapes.h"

namespace dsec {

/// A type as a plain value, for errors and for the editor. It outlives the inference that found it.
struct TypeTree {
  /// A known level, or else the unknown of that number.
  struct Level {
    LevelId known = kNone;
    std::uint32_t unknown = kNone;
    bool operator==(const Level&) const = default;
  };
  /// One item of an arrow, as in `-[reads High]->`. A `position` with no level is the caller's.
  struct Effect {
    BoundItem::Kind kind = BoundItem::Kind::Reads;
    Level level;
    PolicyId policy = kNoPolicy;
    bool operator==(const Effect&) const = default;
  };

  ShapeKind kind = ShapeKind::Variable;
  bool isOmitted = false;      ///< Stands for the rest of a type that is too large to read.
  std::uint32_t variable = 0;  ///< Variable: its number.
  Level level;                 ///< Ref.
  const TypeDefinition* definition = nullptr;  ///< Named.
  std::vector<Effect> effects;                 ///< Arrow.
  /// List, Ref: the element. Arrow: parameter, result. Named: its arguments.
  std::vector<TypeTree> parts;
  bool operator==(const TypeTree&) const = default;
};

/// Copies shapes out of their store. One builder gives each unknown one number.
class TypeTreeBuilder {
 public:
  /// Follows the builder through a type that parallels the shape, to supply its arrows' effects.
  struct Arrows {
    std::function<std::uint32_t(std::uint32_t type, std::uint32_t index)> partOf;
    std::function<std::vector<TypeTree::Effect>(std::uint32_t type)> effectsOf;
  };

  explicit TypeTreeBuilder(const Shapes& shapes, Arrows arrows = {});

  TypeTree build(ShapeId shape, std::uint32_t type = kNone);
  TypeTree::Level levelOf(CellLevelId level);

 private:
  TypeTree copy(ShapeId shape, std::uint32_t type);

  const Shapes& shapes_;
  Arrows arrows_;
  std::unordered_map<ShapeId, std::uint32_t> variables_;
  std::unordered_map<CellLevelId, std::uint32_t> levels_;
  std::size_t partsLeft_ = 0;
};

}  // namespace dsec
