#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/types/budget.h"

namespace dsec {

/// A shape is a type without the effects of its arrows.
using ShapeId = std::uint32_t;
/// The level in the shape of a cell: a constant or an unknown.
using CellLevelId = std::uint32_t;

enum class ShapeKind : std::uint8_t { Unit, Bool, Int, String, Variable, Tuple, List, Ref, Arrow };

/// A shape that outlives its store, with all its unknowns quantified.
struct TypeScheme {
  struct Part {
    ShapeKind kind = ShapeKind::Variable;
    bool hasLevelVariable = false;
    std::uint32_t value = 0;  ///< Variable: its number. Tuple: its size. Ref: a level, or a number.
    bool operator==(const Part&) const = default;
  };
  std::vector<Part> parts;  ///< Parents first.
  bool operator==(const TypeScheme&) const = default;
};

/// At a use of a polymorphic name, `to` stands for its level variable `from`.
struct LevelInstance {
  std::uint32_t from = kNone;
  CellLevelId to = kNone;
};

/// Shapes under unification. Each unknown has a rank, the depth of the `let` that may generalise
/// it; each other shape has a bound on the ranks in it, so that walks skip what cannot matter.
class Shapes {
 public:
  static constexpr ShapeId kUnit = 0;
  static constexpr ShapeId kBool = 1;
  static constexpr ShapeId kInt = 2;
  static constexpr ShapeId kString = 3;

  enum class Clash : std::uint8_t { None, Kinds, Levels, Infinite, NotComparable };

  explicit Shapes(std::size_t expressions);

  ShapeId variable();
  /// One that no `let` generalises.
  ShapeId outermostVariable();
  /// One that can only become `int`, `bool` or `string`; no `let` generalises it either.
  ShapeId comparableVariable();
  ShapeId tuple(std::span<const ShapeId> parts) { return compose(ShapeKind::Tuple, parts); }
  ShapeId list(ShapeId element) { return compose(ShapeKind::List, {&element, 1}); }
  ShapeId ref(ShapeId content, CellLevelId level);
  ShapeId arrow(ShapeId parameter, ShapeId result);
  /// kNone gives an unknown. `origin` is the mention of a var that has the level, for messages.
  CellLevelId cellLevel(LevelId level, std::uint32_t origin = kNone);

  [[nodiscard]] ShapeId find(ShapeId shape) const;
  [[nodiscard]] ShapeKind kind(ShapeId shape) const { return nodes_[find(shape)].kind; }
  [[nodiscard]] std::uint32_t partCount(ShapeId shape) const { return nodes_[find(shape)].count; }
  [[nodiscard]] ShapeId part(ShapeId shape, std::uint32_t index) const {
    return links_[nodes_[find(shape)].first + index];
  }
  [[nodiscard]] CellLevelId levelOf(ShapeId cell) const {
    return findLevel(nodes_[find(cell)].level);
  }
  [[nodiscard]] CellLevelId findLevel(CellLevelId level) const;
  /// kNone for an unknown.
  [[nodiscard]] LevelId constantOf(CellLevelId level) const {
    return levels_[findLevel(level)].constant;
  }
  [[nodiscard]] std::uint32_t originOf(CellLevelId level) const {
    return levels_[findLevel(level)].origin;
  }
  /// Whether it holds no arrow and no unknown shape. Ask only once unification is over.
  [[nodiscard]] bool isPlain(ShapeId shape) const;

  Clash unify(ShapeId left, ShapeId right);
  void defaultComparablesToInt();

  void enterLet() { ++rank_; }
  /// Quantifies the unknowns of `shape` that arose since `enterLet`.
  void leaveLet(ShapeId shape);
  ShapeId instantiate(ShapeId shape, std::vector<LevelInstance>& levels);
  ShapeId instantiate(const TypeScheme& scheme, std::vector<LevelInstance>& levels,
                      std::uint32_t origin = kNone);
  /// `levels` receives the unknown levels, in the order of their numbers in the scheme.
  TypeScheme quantify(ShapeId shape, std::vector<CellLevelId>& levels) const;

 private:
  static constexpr std::uint32_t kOutermost = 1;
  static constexpr std::uint32_t kQuantified = kNone;

  enum class Plainness : std::uint8_t { Unknown, Plain, NotPlain };
  struct Node {
    ShapeKind kind = ShapeKind::Variable;
    bool isComparable = false;
    mutable Plainness plainness = Plainness::Unknown;
    mutable ShapeId parent = kNone;
    std::uint32_t rank = 0;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    CellLevelId level = kNone;
    mutable std::uint32_t visit = 0;
    mutable std::uint32_t image = kNone;  ///< What the walk numbered `visit` made of it.
  };
  struct CellLevel {
    LevelId constant = kNone;
    std::uint32_t origin = kNone;
    mutable CellLevelId parent = kNone;
    std::uint32_t rank = 0;
    mutable std::uint32_t visit = 0;
    mutable std::uint32_t image = kNone;
  };
  struct Reader;

  ShapeId add(const Node& node);
  ShapeId compose(ShapeKind kind, std::span<const ShapeId> parts, CellLevelId level = kNone);
  Clash bind(ShapeId variable, ShapeId shape);
  Clash unifyLevels(CellLevelId left, CellLevelId right);
  bool lowerRanks(ShapeId shape, ShapeId variable);
  std::uint32_t markQuantified(ShapeId shape);
  ShapeId copy(ShapeId shape, std::vector<LevelInstance>& levels);
  ShapeId read(Reader& reader);
  void write(ShapeId shape, TypeScheme& scheme, std::vector<CellLevelId>& levels,
             std::uint32_t& variables) const;

  std::vector<Node> nodes_;
  std::vector<ShapeId> links_;
  std::vector<CellLevel> levels_;
  std::vector<ShapeId> comparables_;
  std::uint32_t rank_ = kOutermost;
  mutable std::uint32_t visit_ = 0;
  mutable std::uint32_t depth_ = 0;
  mutable Budget budget_;
};

}  // namespace dsec
