#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "core/names/resolved.h"
#include "core/types/constants.h"
#include "core/types/shapes.h"
#include "core/types/type_error.h"

namespace dsec {

/// An expression of a recursive group: its id, counted on from those of the members before it.
using GroupExprId = std::uint32_t;

/// The shapes in one declaration; kNone for what inference did not reach.
struct Typing {
  const Resolved* names = nullptr;
  GroupExprId firstSite = 0;
  ShapeId shape = kNone;
  std::vector<ShapeId> exprs;
  std::vector<ShapeId> patterns;
  std::vector<ShapeId> written;
  std::vector<Slice> instances;  ///< For each expression that is a name: in `levelInstances`.
  /// For each use of a constructor or a field, in an expression or a pattern. Unknown only where
  /// the name is unknown or broken; the shape of the whole is then an unknown too.
  std::vector<MemberRef> members;
  std::vector<LevelInstance> levelInstances;
  std::vector<TypeError> errors;
  bool isIllTyped = false;       ///< It has an error other than an incomplete match.
  bool hasSharedFields = false;  ///< It names a field that several records have.

  [[nodiscard]] const Decl& decl() const { return names->decl(); }
  [[nodiscard]] std::span<const LevelInstance> instanceOf(ExprId name) const {
    return std::span(levelInstances).subspan(instances[name].first, instances[name].count);
  }
};

/// The index of the member of `group` that holds `site`.
std::uint32_t memberAt(std::span<const Typing> group, GroupExprId site);
std::size_t expressionCount(std::span<const Typing> group);

/// Code that is typed apart from its declaration, as it is on arrival at a domain.
struct Fragment {
  ExprId root = kNone;
  PatternId self = kNone;  ///< The name by which a recursive function calls itself.
  /// A free name that is not here may have any type.
  std::unordered_map<PatternId, const TypeScheme*> free;
};

/// Hindley-Milner inference for a var, a thread, or a group of defs that use each other.
std::vector<Typing> inferShapes(std::span<const Resolved> group, Shapes& shapes);
/// Like `inferShapes` for a var, from its written type alone.
Typing inferCellShape(const Resolved& var, Shapes& shapes);
Typing inferFragmentShapes(const Resolved& names, const Fragment& fragment, Shapes& shapes);

}  // namespace dsec
