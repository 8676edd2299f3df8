#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/type_definition.h"
#include "core/types/budget.h"

namespace dsec {

/// A shape is a type without the effects of its arrows.
using ShapeId = std::uint32_t;
/// The level in the shape of a cell: a constant or an unknown.
using CellLevelId = std::uint32_t;

/// A shape that outlives its store, with all its unknowns quantified.
struct TypeScheme {
  struct Part {
    ShapeKind kind = ShapeKind::Variable;
    bool hasLevelVariable = false;
    /// Variable: its number. Tuple, Named: how many parts follow. Ref: a level, or its number.
    std::uint32_t value = 0;
    bool isComparable = false;  ///< Variable: it stands for types that `==` can compare.
    const TypeDefinition* definition = nullptr;  ///< Named.
    bool operator==(const Part&) const = default;
  };
  std::vector<Part> parts;  ///< Parents first.
  bool operator==(const TypeScheme&) const = default;
};

/// How much of a type is printed.
inline constexpr std::size_t kMostPartsShown = 80;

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
  /// One that can only become a type with no function and no cell.
  ShapeId comparableVariable();
  ShapeId tuple(std::span<const ShapeId> parts) { return compose(ShapeKind::Tuple, parts); }
  ShapeId list(ShapeId element) { return compose(ShapeKind::List, {&element, 1}); }
  ShapeId ref(ShapeId content, CellLevelId level);
  ShapeId arrow(ShapeId parameter, ShapeId result);
  ShapeId named(const TypeDefinition& definition, std::span<const ShapeId> arguments);
  /// With a new unknown for each of its parameters.
  ShapeId instanceOf(const TypeDefinition& definition);
  /// `variable` gives the shape of each Variable in `type`.
  ShapeId written(const WrittenType& type, const std::function<ShapeId(std::uint32_t)>& variable);
  /// kNone gives an unknown. `origin` is the mention of a var that has the level, for messages.
  CellLevelId cellLevel(LevelId level, std::uint32_t origin = kNone);

  [[nodiscard]] ShapeId find(ShapeId shape) const;
  [[nodiscard]] ShapeKind kind(ShapeId shape) const { return nodes_[find(shape)].kind; }
  [[nodiscard]] std::uint32_t partCount(ShapeId shape) const { return nodes_[find(shape)].count; }
  [[nodiscard]] ShapeId part(ShapeId shape, std::uint32_t index) const {
    return links_[nodes_[find(shape)].first + index];
  }
  /// Null unless the shape is Named.
  [[nodiscard]] const TypeDefinition* definitionOf(ShapeId shape) const {
    return nodes_[find(shape)].definition;
  }
  /// The shape of a field or a payload of a Named shape; kNone for a constructor with no payload.
  /// Going down through members meets only finitely many ids: in `'a tree`, the subtrees are
  /// `shape` itself. Throws TooLarge.
  [[nodiscard]] ShapeId memberOf(ShapeId shape, std::uint32_t index) const;
  [[nodiscard]] bool isComparableVariable(ShapeId shape) const {
    return kind(shape) == ShapeKind::Variable && nodes_[find(shape)].isComparable;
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
  /// Whether it holds no arrow and no unknown shape, in its members either: if so, no value of it
  /// holds a function. Ask only once unification is over.
  [[nodiscard]] bool isPlain(ShapeId shape) const;

  Clash unify(ShapeId left, ShapeId right);

  void enterLet() { ++rank_; }
  /// Quantifies the unknowns of `bound` that arose since `enterLet`.
  void leaveLet(std::span<const ShapeId> bound);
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
    const TypeDefinition* definition = nullptr;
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
  struct Writer;

  ShapeId add(const Node& node) const;
  ShapeId compose(ShapeKind kind, std::span<const ShapeId> parts, CellLevelId level = kNone,
                  const TypeDefinition* definition = nullptr) const;
  CellLevelId addLevel(LevelId level, std::uint32_t origin) const;
  ShapeId build(const WrittenType& type,
                const std::function<ShapeId(std::uint32_t)>& variable) const;
  [[nodiscard]] std::vector<ShapeId> partsOf(ShapeId shape) const;
  bool makeComparable(ShapeId shape);
  Clash bind(ShapeId variable, ShapeId shape);
  Clash unifyLevels(CellLevelId left, CellLevelId right);
  bool lowerRanks(ShapeId shape, ShapeId variable);
  std::uint32_t markQuantified(ShapeId shape);
  ShapeId copy(ShapeId shape, std::vector<LevelInstance>& levels);
  ShapeId read(Reader& reader);
  void write(ShapeId shape, Writer& writer) const;

  // Members are made when they are first asked for, which changes no shape that exists.
  mutable std::vector<Node> nodes_;
  mutable std::vector<ShapeId> links_;
  mutable std::vector<CellLevel> levels_;
  mutable std::map<std::pair<ShapeId, std::uint32_t>, ShapeId> members_;
  mutable std::map<std::pair<const TypeDefinition*, std::vector<ShapeId>>, ShapeId> instances_;
  std::uint32_t rank_ = kOutermost;
  mutable std::uint32_t visit_ = 0;
  mutable std::uint32_t depth_ = 0;
  mutable Budget budget_;
};

}  // namespace dsec
