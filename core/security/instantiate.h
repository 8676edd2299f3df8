#pragma once

#include <span>
#include <vector>

#include "core/security/scheme.h"

namespace dsec {

/// One use of a polymorphic value.
struct Instance {
  const EffectScheme& scheme;
  ShapeId shape = Shapes::kUnit;
  std::span<const LevelInstance> levels;
  GroupExprId site = kNone;
  bool isLocal = false;
  std::uint32_t earlierUses = 0;  ///< Of the same name, in this declaration.
};

/// Makes the use's own copy of the scheme. `slots` receives the type in each slot.
TypeId instantiate(EffectTypes& types, const Instance& use, std::vector<TypeId>& slots);

/// The atom for the level of a cell.
Atom atomOf(const Shapes& shapes, CellLevelId level);

}  // namespace dsec
