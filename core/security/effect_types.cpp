#include "core/security/effect_types.h"

#include <algorithm>
#include <array>

#include "core/types/depth.h"

namespace dsec {

EffectTypes::EffectTypes(Solver& solver, const Shapes& shapes) : solver_(solver), shapes_(shapes) {
  types_.reserve(16);
  links_.reserve(32);
  types_.emplace_back();
  scopes_.push_back({.obligations = solver.node()});
}

TypeId EffectTypes::make(EffectType type, std::span<const TypeId> parts) {
  const bool isContainer =
      type.kind == EffectType::Kind::Data || type.kind == EffectType::Kind::Cell;
  solver_.budget().spend(parts.size());
  if (isContainer &&
      std::all_of(parts.begin(), parts.end(), [](TypeId part) { return part == kPlain; })) {
    return kPlain;
  }
  solver_.budget().spendOnObject();
  type.parts = {static_cast<std::uint32_t>(links_.size()),
                static_cast<std::uint32_t>(parts.size())};
  links_.insert(links_.end(), parts.begin(), parts.end());
  types_.push_back(type);
  return static_cast<TypeId>(types_.size() - 1);
}

TypeId EffectTypes::arrow(TypeId parameter, TypeId result, NodeId effects) {
  return make({EffectType::Kind::Arrow, effects}, std::array{parameter, result});
}

TypeId EffectTypes::boundArrow(TypeId parameter, TypeId result, BoundId id) {
  const Bound& bound = solver_.catalogue().boundAt(id);
  const NodeId node = solver_.node();
  const auto read = [&](Item::Kind kind, Atom source) {
    solver_.add(node, {.kind = kind, .source = source, .inForce = bound.required});
  };
  for (const LevelId level : bound.reads) read(Item::Kind::Read, Atom::level(level));
  for (const Item::Kind kind : {Item::Kind::Read, Item::Kind::Wait}) {
    for (const LevelId level : bound.termination) read(kind, Atom::level(level));
    for (const LevelId level : bound.position) read(kind, {Atom::Kind::BoundPosition, level});
  }
  for (const LevelId level : bound.writes) {
    solver_.add(node, {.kind = Item::Kind::Write, .sink = Atom::level(level)});
  }
  solver_.add(node, {.kind = Item::Kind::Requires, .pairs = bound.required});
  solver_.add(node, {.kind = Item::Kind::Declares, .pairs = bound.declares});
  return make({EffectType::Kind::Arrow, node, id}, std::array{parameter, result});
}

TypeId EffectTypes::fresh(ShapeId shape) {
  if (shapes_.isPlain(shape)) return kPlain;
  const Descent descent(depth_);
  switch (shapes_.kind(shape)) {
    case ShapeKind::Variable: return make({EffectType::Kind::Unknown, solver_.node()});
    case ShapeKind::Ref: return cell(fresh(shapes_.part(shape, 0)));
    case ShapeKind::Arrow: {
      const TypeId parameter = fresh(shapes_.part(shape, 0));
      const TypeId result = fresh(shapes_.part(shape, 1));
      return arrow(parameter, result, solver_.node());
    }
    default: {
      std::vector<TypeId> parts(shapes_.partCount(shape));
      for (std::uint32_t index = 0; index < parts.size(); ++index) {
        parts[index] = fresh(shapes_.part(shape, index));
      }
      return data(parts);
    }
  }
}

/// kNone if a name in it has an error, which is then the one mistake to report.
BoundId EffectTypes::boundOf(const Typing& typing, Slice items) {
  Lattice& lattice = solver_.catalogue().lattice;
  Bound bound;
  for (const BoundItem& item :
       std::span(typing.decl().boundItems).subspan(items.first, items.count)) {
    const LevelId level = typing.names->level(item.level);
    const PolicyId policy = typing.names->policy(item.policy);
    if (level == kNone && policy == kNone) return kNone;
    switch (item.kind) {
      case BoundItem::Kind::Reads: bound.reads.push_back(level); break;
      case BoundItem::Kind::Writes: bound.writes.push_back(level); break;
      case BoundItem::Kind::Termination: bound.termination.push_back(level); break;
      case BoundItem::Kind::Position: bound.position.push_back(level); break;
      case BoundItem::Kind::Requires: bound.required = lattice.unite(bound.required, policy); break;
      case BoundItem::Kind::Declares: bound.declares = lattice.unite(bound.declares, policy); break;
    }
  }
  return solver_.catalogue().bound(std::move(bound));
}

TypeId EffectTypes::written(const Typing& typing, TypeExprId id, bool isStored) {
  const TypeExpr& type = typing.decl().types[id];
  if (type.kind == TypeExpr::Kind::Variable || shapes_.isPlain(typing.written[id])) {
    return fresh(typing.written[id]);
  }
  std::vector<TypeId> parts;
  for (const TypeExprId part : typing.decl().linked(type.parts)) {
    parts.push_back(written(typing, part, isStored));
  }
  if (type.kind == TypeExpr::Kind::Ref) return cell(parts[0]);
  if (type.kind != TypeExpr::Kind::Arrow) return data(parts);
  const BoundId bound = isStored || type.bound.count > 0 ? boundOf(typing, type.bound) : kNone;
  return bound == kNone ? arrow(parts[0], parts[1], solver_.node())
                        : boundArrow(parts[0], parts[1], bound);
}

void EffectTypes::convert(TypeId from, TypeId to, GroupExprId value) {
  if (from == to) return;
  const EffectType source = types_[from];
  const EffectType target = types_[to];
  if (source.kind != target.kind || source.parts.count != target.parts.count) {
    throw std::logic_error("effects were inferred for two types of different shapes");
  }
  solver_.budget().spend(4);
  const Descent descent(depth_);
  if (target.bound == kNone) {
    solver_.connect(source.node, target.node);
  } else if (source.bound != target.bound) {
    solver_.connect(source.node, scope().obligations,
                    {.kind = Transfer::Kind::Fit, .bound = target.bound, .site = value});
  }
  for (std::uint32_t index = 0; index < source.parts.count; ++index) {
    const bool isParameter = source.kind == EffectType::Kind::Arrow && index == 0;
    if (!isParameter) convert(part(from, index), part(to, index), value);
    if (isParameter || source.kind == EffectType::Kind::Cell) {
      convert(part(to, index), part(from, index), value);
    }
  }
}

void EffectTypes::enterScope() {
  scopes_.push_back(
      {.id = scopeCount_++, .obligations = solver_.node(), .suspended = solver_.suspend()});
}

void EffectTypes::leaveScope() {
  solver_.resume(std::move(scopes_.back().suspended));
  scopes_.pop_back();
}

PlaceholderId EffectTypes::placeholder(NodeId outer) {
  placeholders_.push_back({scope().id, outer});
  return static_cast<PlaceholderId>(placeholders_.size() - 1);
}

void EffectTypes::seed(NodeId node, PlaceholderId placeholder) {
  solver_.add(node, {.kind = Item::Kind::Call, .source = {Atom::Kind::EffectsOf, placeholder}});
}

NodeId EffectTypes::nodeFrom(ScopeId owner, NodeId node) {
  Scope& current = scopes_.back();
  if (node == kNone || owner == current.id) return node;
  const auto [place, isNew] = current.proxyOf.try_emplace(node, kNone);
  if (isNew) {
    place->second = solver_.node();
    owners_.emplace(node, owner);
    current.proxies.push_back({node, place->second, placeholder(node)});
    seed(place->second, current.proxies.back().placeholder);
  }
  return place->second;
}

TypeId EffectTypes::typeFrom(ScopeId owner, TypeId type) {
  if (type == kPlain || owner == scope().id) return type;
  const Descent descent(depth_);
  EffectType view = types_[type];
  view.node = nodeFrom(owner, view.node);
  std::vector<TypeId> parts(view.parts.count);
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    parts[index] = typeFrom(owner, part(type, index));
  }
  return make(view, parts);
}

}  // namespace dsec
