#include "core/types/shapes.h"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "core/types/depth.h"

namespace dsec {
namespace {

template <typename Nodes>
std::uint32_t rootOf(const Nodes& nodes, std::uint32_t id) {
  std::uint32_t root = id;
  while (nodes[root].parent != kNone) root = nodes[root].parent;
  while (id != root) id = std::exchange(nodes[id].parent, root);
  return root;
}

}  // namespace

Shapes::Shapes(std::size_t expressions) : budget_(expressions, "type") {
  nodes_.reserve(8 + 2 * expressions);
  links_.reserve(2 * expressions);
  for (const auto kind : {ShapeKind::Unit, ShapeKind::Bool, ShapeKind::Int, ShapeKind::String}) {
    nodes_.push_back({.kind = kind});
  }
}

ShapeId Shapes::find(ShapeId shape) const { return rootOf(nodes_, shape); }

CellLevelId Shapes::findLevel(CellLevelId level) const { return rootOf(levels_, level); }

ShapeId Shapes::add(const Node& node) const {
  budget_.spendOnObject();
  nodes_.push_back(node);
  return static_cast<ShapeId>(nodes_.size() - 1);
}

ShapeId Shapes::variable() { return add({.rank = rank_}); }

ShapeId Shapes::outermostVariable() { return add({.rank = kOutermost}); }

ShapeId Shapes::comparableVariable() { return add({.isComparable = true, .rank = rank_}); }

ShapeId Shapes::compose(ShapeKind kind, std::span<const ShapeId> parts, CellLevelId level,
                        const TypeDefinition* definition) const {
  Node node{.kind = kind,
            .rank = level == kNone ? 0 : levels_[findLevel(level)].rank,
            .first = static_cast<std::uint32_t>(links_.size()),
            .count = static_cast<std::uint32_t>(parts.size()),
            .level = level,
            .definition = definition};
  budget_.spend(parts.size());
  for (const ShapeId each : parts) {
    node.rank = std::max(node.rank, nodes_[find(each)].rank);
    links_.push_back(each);
  }
  return add(node);
}

ShapeId Shapes::ref(ShapeId content, CellLevelId level) {
  return compose(ShapeKind::Ref, {&content, 1}, level);
}

ShapeId Shapes::arrow(ShapeId parameter, ShapeId result) {
  return compose(ShapeKind::Arrow, std::array{parameter, result});
}

ShapeId Shapes::named(const TypeDefinition& definition, std::span<const ShapeId> arguments) {
  return compose(ShapeKind::Named, arguments, kNone, &definition);
}

ShapeId Shapes::instanceOf(const TypeDefinition& definition) {
  std::vector<ShapeId> arguments(definition.parameterCount);
  for (ShapeId& argument : arguments) argument = variable();
  return named(definition, arguments);
}

ShapeId Shapes::written(const WrittenType& type,
                        const std::function<ShapeId(std::uint32_t)>& variable) {
  return build(type, variable);
}

ShapeId Shapes::build(const WrittenType& type,
                      const std::function<ShapeId(std::uint32_t)>& variable) const {
  std::vector<ShapeId> parts;
  parts.reserve(type.parts.size());
  for (const WrittenTypePtr& each : type.parts) parts.push_back(find(build(*each, variable)));
  switch (type.kind) {
    case ShapeKind::Unit: return kUnit;
    case ShapeKind::Bool: return kBool;
    case ShapeKind::Int: return kInt;
    case ShapeKind::String: return kString;
    case ShapeKind::Variable: return variable(type.variable);
    case ShapeKind::Tuple:
    case ShapeKind::List:
    case ShapeKind::Arrow: return compose(type.kind, parts);
    case ShapeKind::Ref: return compose(type.kind, parts, addLevel(type.level, kNone));
    case ShapeKind::Named: break;
  }
  ShapeId& instance = instances_.try_emplace({type.definition, parts}, kNone).first->second;
  if (instance == kNone) instance = compose(type.kind, parts, kNone, type.definition);
  return instance;
}

std::vector<ShapeId> Shapes::partsOf(ShapeId shape) const {
  std::vector<ShapeId> parts(partCount(shape));
  for (std::uint32_t index = 0; index < parts.size(); ++index)
    parts[index] = find(part(shape, index));
  return parts;
}

ShapeId Shapes::memberOf(ShapeId shape, std::uint32_t index) const {
  shape = find(shape);
  const TypeDefinition& definition = *nodes_[shape].definition;
  if (!definition.members[index].type) return kNone;
  if (const auto known = members_.find({shape, index}); known != members_.end()) {
    return find(known->second);
  }
  const std::vector<ShapeId> arguments = partsOf(shape);
  if (definition.isRecursive) instances_[{&definition, arguments}] = shape;
  const ShapeId member = build(*definition.members[index].type,
                               [&](std::uint32_t parameter) { return arguments[parameter]; });
  return members_[{shape, index}] = find(member);
}

CellLevelId Shapes::cellLevel(LevelId level, std::uint32_t origin) {
  return addLevel(level, origin);
}

CellLevelId Shapes::addLevel(LevelId level, std::uint32_t origin) const {
  levels_.push_back({.constant = level, .origin = origin, .rank = level == kNone ? rank_ : 0});
  return static_cast<CellLevelId>(levels_.size() - 1);
}

bool Shapes::isPlain(ShapeId shape) const {
  const Node& node = nodes_[find(shape)];
  if (node.plainness == Plainness::Unknown) {
    const Descent descent(depth_);
    bool plain = node.kind != ShapeKind::Variable && node.kind != ShapeKind::Arrow &&
                 (node.definition == nullptr || !node.definition->holdsFunction);
    for (std::uint32_t index = 0; plain && index < node.count; ++index) {
      plain = isPlain(links_[node.first + index]);
    }
    node.plainness = plain ? Plainness::Plain : Plainness::NotPlain;
  }
  return node.plainness == Plainness::Plain;
}

Shapes::Clash Shapes::unify(ShapeId left, ShapeId right) {
  left = find(left);
  right = find(right);
  if (left == right) return Clash::None;
  budget_.spend();
  if (nodes_[left].kind == ShapeKind::Variable) return bind(left, right);
  if (nodes_[right].kind == ShapeKind::Variable) return bind(right, left);
  const Node one = nodes_[left];
  const Node other = nodes_[right];
  if (one.kind != other.kind || one.count != other.count || one.definition != other.definition) {
    return Clash::Kinds;
  }

  const Descent descent(depth_);
  for (std::uint32_t index = 0; index < one.count; ++index) {
    const Clash clash = unify(links_[one.first + index], links_[other.first + index]);
    if (clash != Clash::None) return clash;
  }
  // Equal cell shapes are not merged, so that a message can still name the var of each.
  if (one.kind == ShapeKind::Ref) return unifyLevels(findLevel(one.level), findLevel(other.level));
  nodes_[right].rank = std::min(nodes_[left].rank, nodes_[right].rank);
  nodes_[left].parent = right;
  return Clash::None;
}

Shapes::Clash Shapes::unifyLevels(CellLevelId left, CellLevelId right) {
  if (levels_[left].constant != kNone) std::swap(left, right);
  if (levels_[left].constant != kNone) {
    return levels_[left].constant == levels_[right].constant ? Clash::None : Clash::Levels;
  }
  if (left != right) {
    levels_[right].rank = std::min(levels_[left].rank, levels_[right].rank);
    levels_[left].parent = right;
  }
  return Clash::None;
}

/// False if `shape` holds a function or a cell. Otherwise its unknowns are made comparable.
bool Shapes::makeComparable(ShapeId shape) {
  Node& node = nodes_[find(shape)];
  if (node.isComparable) return true;
  if (node.kind == ShapeKind::Arrow || node.kind == ShapeKind::Ref) return false;
  if (node.definition != nullptr &&
      (node.definition->holdsFunction || node.definition->holdsCell)) {
    return false;
  }
  budget_.spend();
  const Descent descent(depth_);
  for (std::uint32_t index = 0; index < node.count; ++index) {
    if (!makeComparable(links_[node.first + index])) return false;
  }
  node.isComparable = true;
  return true;
}

Shapes::Clash Shapes::bind(ShapeId variable, ShapeId shape) {
  if (nodes_[variable].isComparable && !makeComparable(shape)) return Clash::NotComparable;
  ++visit_;
  if (!lowerRanks(shape, variable)) return Clash::Infinite;
  nodes_[variable].parent = shape;
  return Clash::None;
}

/// False if `variable` occurs in `shape`.
bool Shapes::lowerRanks(ShapeId shape, ShapeId variable) {
  shape = find(shape);
  if (shape == variable) return false;
  Node& node = nodes_[shape];
  const std::uint32_t most = nodes_[variable].rank;
  if (node.rank < most || std::exchange(node.visit, visit_) == visit_) return true;
  budget_.spend();
  const Descent descent(depth_);
  std::uint32_t rank = node.kind == ShapeKind::Variable ? most : 0;
  if (node.level != kNone) {
    CellLevel& level = levels_[findLevel(node.level)];
    rank = level.rank = std::min(level.rank, most);
  }
  for (std::uint32_t index = 0; index < node.count; ++index) {
    if (!lowerRanks(links_[node.first + index], variable)) return false;
    rank = std::max(rank, nodes_[find(links_[node.first + index])].rank);
  }
  node.rank = rank;
  return true;
}

void Shapes::leaveLet(std::span<const ShapeId> bound) {
  --rank_;
  for (const ShapeId shape : bound) markQuantified(shape);
}

/// Returns the shape's new rank.
std::uint32_t Shapes::markQuantified(ShapeId shape) {
  Node& node = nodes_[find(shape)];
  if (node.rank <= rank_ || node.rank == kQuantified) return node.rank;
  budget_.spend();
  const Descent descent(depth_);
  std::uint32_t rank = node.kind == ShapeKind::Variable ? kQuantified : 0;
  if (node.level != kNone) {
    CellLevel& level = levels_[findLevel(node.level)];
    rank = level.rank = level.rank > rank_ ? kQuantified : level.rank;
  }
  for (std::uint32_t index = 0; index < node.count; ++index) {
    rank = std::max(rank, markQuantified(links_[node.first + index]));
  }
  return node.rank = rank;
}

ShapeId Shapes::instantiate(ShapeId shape, std::vector<LevelInstance>& levels) {
  ++visit_;
  return copy(shape, levels);
}

ShapeId Shapes::copy(ShapeId shape, std::vector<LevelInstance>& levels) {
  shape = find(shape);
  const Node node = nodes_[shape];
  if (node.rank != kQuantified) return shape;
  if (node.visit == visit_) return node.image;
  const Descent descent(depth_);
  std::vector<ShapeId> parts(node.count);
  for (std::uint32_t index = 0; index < node.count; ++index) {
    parts[index] = copy(links_[node.first + index], levels);
  }
  CellLevelId level = node.level == kNone ? kNone : findLevel(node.level);
  if (level != kNone && levels_[level].rank == kQuantified) {
    if (std::exchange(levels_[level].visit, visit_) != visit_) {
      const CellLevelId fresh = cellLevel(kNone);
      levels_[level].image = fresh;
      levels.push_back({level, fresh});
    }
    level = levels_[level].image;
  }
  const ShapeId image = node.kind == ShapeKind::Variable
                            ? add({.isComparable = node.isComparable, .rank = rank_})
                            : compose(node.kind, parts, level, node.definition);
  nodes_[shape].visit = visit_;
  return nodes_[shape].image = image;
}

struct Shapes::Reader {
  const TypeScheme::Part* next;
  std::vector<LevelInstance>& levels;
  std::size_t firstLevel;
  std::uint32_t origin;
  std::vector<ShapeId> variables;
};

ShapeId Shapes::instantiate(const TypeScheme& scheme, std::vector<LevelInstance>& levels,
                            std::uint32_t origin) {
  Reader reader{scheme.parts.data(), levels, levels.size(), origin, {}};
  return read(reader);
}

// Variables are numbered in the order in which they are met.
ShapeId Shapes::read(Reader& reader) {
  const TypeScheme::Part part = *reader.next++;
  switch (part.kind) {
    case ShapeKind::Variable:
      if (part.value == reader.variables.size()) {
        reader.variables.push_back(part.isComparable ? comparableVariable() : variable());
      }
      return reader.variables[part.value];
    case ShapeKind::Tuple:
    case ShapeKind::Named: {
      std::vector<ShapeId> parts(part.value);
      for (ShapeId& each : parts) each = read(reader);
      return compose(part.kind, parts, kNone, part.definition);
    }
    case ShapeKind::List: return list(read(reader));
    case ShapeKind::Ref: {
      const std::uint32_t origin = std::exchange(reader.origin, kNone);
      const std::size_t place = reader.firstLevel + part.value;
      if (part.hasLevelVariable && place == reader.levels.size()) {
        reader.levels.push_back({part.value, cellLevel(kNone)});
      }
      const CellLevelId level =
          part.hasLevelVariable ? reader.levels[place].to : cellLevel(part.value, origin);
      return ref(read(reader), level);
    }
    case ShapeKind::Arrow: {
      const ShapeId parameter = read(reader);
      return arrow(parameter, read(reader));
    }
    case ShapeKind::Unit: return kUnit;
    case ShapeKind::Bool: return kBool;
    case ShapeKind::Int: return kInt;
    case ShapeKind::String: return kString;
  }
  throw std::logic_error("a type scheme has a part of no kind");
}

struct Shapes::Writer {
  std::vector<CellLevelId>& levels;
  TypeScheme scheme;
  std::uint32_t variables = 0;
};

TypeScheme Shapes::quantify(ShapeId shape, std::vector<CellLevelId>& levels) const {
  ++visit_;
  Writer writer{levels};
  writer.scheme.parts.reserve(4);
  write(shape, writer);
  return std::move(writer.scheme);
}

void Shapes::write(ShapeId shape, Writer& writer) const {
  std::vector<TypeScheme::Part>& parts = writer.scheme.parts;
  if (parts.size() >= kMaxTypeSize) throw TooLarge("type");
  budget_.spend();
  const Node& node = nodes_[find(shape)];
  TypeScheme::Part& part =
      parts.emplace_back(TypeScheme::Part{.kind = node.kind, .definition = node.definition});
  if (node.kind == ShapeKind::Tuple || node.kind == ShapeKind::Named) part.value = node.count;
  if (node.kind == ShapeKind::Variable) {
    if (std::exchange(node.visit, visit_) != visit_) node.image = writer.variables++;
    part.value = node.image;
    part.isComparable = node.isComparable;
  }
  if (node.kind == ShapeKind::Ref) {
    const CellLevel& level = levels_[findLevel(node.level)];
    part.hasLevelVariable = level.constant == kNone;
    if (part.hasLevelVariable && std::exchange(level.visit, visit_) != visit_) {
      level.image = static_cast<std::uint32_t>(writer.levels.size());
      writer.levels.push_back(findLevel(node.level));
    }
    part.value = part.hasLevelVariable ? level.image : std::uint32_t{level.constant};
  }
  for (std::uint32_t index = 0; index < node.count; ++index)
    write(links_[node.first + index], writer);
}

}  // namespace dsec
