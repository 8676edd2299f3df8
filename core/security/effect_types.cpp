#include "core/security/effect_types.h"

#include <algorithm>
#include <array>

#include "core/types/depth.h"

namespace dsec {
namespace {

constexpr std::array kFunctionInputs{std::pair(Atom::Kind::Argument, Atom::Kind::ArgumentOf),
                                     std::pair(Atom::Kind::Closure, Atom::Kind::ClosureOf)};
constexpr std::uint32_t kSeedsOfAFunction = 9;

/// Values are followed through so many of a scheme's input functions, at a cost that is cubic in
/// their number. A call of any other is a test of all that it is given.
constexpr std::uint32_t kMostFunctionsFollowed = 16;

}  // namespace

EffectTypes::EffectTypes(Solver& solver, const Shapes& shapes) : solver_(solver), shapes_(shapes) {
  types_.reserve(16);
  links_.reserve(32);
  types_.emplace_back();
  scopes_.push_back({.obligations = solver.node()});
}

TypeId EffectTypes::make(EffectType type, std::span<const TypeId> parts) {
  const bool isContainer = type.kind == EffectType::Kind::Data ||
                           type.kind == EffectType::Kind::Mutable ||
                           type.kind == EffectType::Kind::Cell;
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

/// Nothing is known of the function, so each call is a test of its argument and its closure.
void EffectTypes::testInputs(NodeId function, std::span<const Atom> writes, bool isBound) {
  if (!solver_.followsValues()) return;
  for (const auto& [input, ofPlaceholder] : kFunctionInputs) {
    const bool isArgument = input == Atom::Kind::Argument;
    if (isBound && solver_.isWeakened(isArgument ? Demand::BoundArgument : Demand::BoundClosure))
      continue;
    Item test{.kind = Item::Kind::Returns, .extent = Extent::All, .source = input};
    solver_.add(function, test);
    test.kind = Item::Kind::Wait;
    solver_.add(function, test);
    test.kind = Item::Kind::Demand;
    for (const Atom write : writes) {
      test.sink = write;
      solver_.add(function, test);
    }
  }
}

TypeId EffectTypes::boundArrow(TypeId parameter, TypeId result, BoundId id) {
  const Bound& bound = solver_.catalogue().boundAt(id);
  const NodeId node = solver_.node();
  const auto read = [&](Item::Kind kind, Atom source) {
    solver_.add(node, {.kind = kind, .source = source, .inForce = bound.required});
  };
  for (const Item::Kind kind : {Item::Kind::Read, Item::Kind::Returns, Item::Kind::Wait}) {
    for (const LevelId level : bound.reads) {
      if (kind != Item::Kind::Wait) read(kind, Atom::level(level));
    }
    for (const LevelId level : bound.termination) read(kind, Atom::level(level));
    for (const LevelId level : bound.position) read(kind, {Atom::Kind::BoundPosition, level});
  }
  std::vector<Atom> writes;
  for (const LevelId level : bound.writes) {
    solver_.add(node, {.kind = Item::Kind::Write, .sink = writes.emplace_back(Atom::level(level))});
  }
  testInputs(node, writes, true);
  solver_.add(node, {.kind = Item::Kind::Endless});
  solver_.add(node, {.kind = Item::Kind::Requires, .pairs = bound.required});
  solver_.add(node, {.kind = Item::Kind::Declares, .pairs = bound.declares});
  solver_.complete(node);
  return make({EffectType::Kind::Arrow, node, id}, std::array{parameter, result});
}

TypeId EffectTypes::fresh(ShapeId shape) {
  if (shapes_.isPlain(shape)) return kPlain;
  const ShapeKind kind = shapes_.kind(shape);
  if (kind == ShapeKind::Variable) return make({EffectType::Kind::Unknown, solver_.node()});
  const Descent descent(depth_);
  if (kind == ShapeKind::Arrow) {
    const TypeId parameter = fresh(shapes_.part(shape, 0));
    const TypeId result = fresh(shapes_.part(shape, 1));
    return arrow(parameter, result, solver_.node());
  }
  std::vector<TypeId> parts(shapes_.partCount(shape));
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    parts[index] = fresh(shapes_.part(shape, index));
  }
  if (kind == ShapeKind::Named) return named(*shapes_.definitionOf(shape), parts);
  return kind == ShapeKind::Ref ? cell(parts[0]) : data(parts);
}

bool EffectTypes::hasMutableParameter(const WrittenType& type, const TypeDefinition& owner) {
  if (!type.hasVariables) return false;
  if (type.kind == ShapeKind::Ref || type.kind == ShapeKind::Arrow) return true;
  const Descent descent(depth_);
  if (type.definition != nullptr && type.definition->group != owner.group &&
      isMutable(*type.definition))
    return true;
  return std::any_of(type.parts.begin(), type.parts.end(),
                     [&](const WrittenTypePtr& part) { return hasMutableParameter(*part, owner); });
}

bool EffectTypes::isMutable(const TypeDefinition& definition) {
  if (!definition.holdsFunction && !definition.holdsCell) return false;
  auto& known = solver_.catalogue().isMutable;
  if (const auto found = known.find(&definition); found != known.end()) return found->second;
  bool answer = false;
  for (const TypeDefinition* each : *definition.group) {
    for (const TypeDefinition::Member& member : each->members) {
      answer = answer || (member.type && hasMutableParameter(*member.type, definition));
    }
  }
  for (const TypeDefinition* each : *definition.group) known[each] = answer;
  return answer;
}

TypeId EffectTypes::named(const TypeDefinition& definition, std::span<const TypeId> arguments) {
  return make({.kind = isMutable(definition) ? EffectType::Kind::Mutable : EffectType::Kind::Data,
               .definition = &definition},
              arguments);
}

TypeId EffectTypes::written(const WrittenType& type, ShapeId shape, bool isStored, TypeId whole) {
  if (shapes_.isPlain(shape)) return kPlain;
  if (type.kind == ShapeKind::Variable) {
    return whole == kNone || type.variable == kNone ? fresh(shape) : part(whole, type.variable);
  }
  std::vector<TypeId> parts(type.parts.size());
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    parts[index] = written(*type.parts[index], shapes_.part(shape, index), isStored, whole);
  }
  if (type.kind == ShapeKind::Named) return named(*type.definition, parts);
  if (type.kind != ShapeKind::Arrow)
    return type.kind == ShapeKind::Ref ? cell(parts[0]) : data(parts);
  // A bound with an error is left out, so that its error is the only one.
  if (type.hasBrokenBound || (!type.bound && !isStored))
    return arrow(parts[0], parts[1], solver_.node());
  return boundArrow(parts[0], parts[1], solver_.catalogue().bound(type.bound.value_or(Bound())));
}

TypeId EffectTypes::written(const Typing& typing, TypeExprId id, bool isStored) {
  if (shapes_.isPlain(typing.written[id])) return kPlain;
  return written(*typing.names->type(id), typing.written[id], isStored, kNone);
}

TypeId EffectTypes::member(TypeId whole, MemberRef member, ShapeId shape) {
  return written(*member.member().type, shape, true, whole);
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
    if (isParameter || source.isInvariant()) {
      convert(part(to, index), part(from, index), value);
    }
  }
}

void EffectTypes::makeEndless(TypeId id, Trail trail) {
  const EffectType type = types_[id];
  const Descent descent(depth_);
  solver_.budget().spend();
  if (type.node != kNone && type.bound == kNone) {
    solver_.add(type.node, {.kind = Item::Kind::Endless}, {trail});
  }
  if (type.kind != EffectType::Kind::Data && type.kind != EffectType::Kind::Mutable) return;
  for (std::uint32_t index = 0; index < type.parts.count; ++index)
    makeEndless(part(id, index), trail);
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

void EffectTypes::seedValue(NodeId node, PlaceholderId placeholder) {
  solver_.add(node, {.kind = Item::Kind::Call, .source = {Atom::Kind::EffectsOf, placeholder}});
}

void EffectTypes::seedFunction(NodeId node, PlaceholderId placeholder, std::uint32_t earlier) {
  seedValue(node, placeholder);
  if (!solver_.followsValues()) return;
  solver_.add(node, {.kind = Item::Kind::Wait, .source = {Atom::Kind::WaitsOf, placeholder}});
  solver_.add(node, {.kind = Item::Kind::Returns,
                     .extent = Extent::Whole,
                     .source = {Atom::Kind::ResultOf, placeholder}});
  if (earlier >= kMostFunctionsFollowed) {
    return testInputs(node, std::array{Atom(Atom::Kind::EffectsOf, placeholder)}, false);
  }
  for (const auto& [input, ofPlaceholder] : kFunctionInputs) {
    const Atom given(ofPlaceholder, placeholder);
    solver_.add(
        node, {.kind = Item::Kind::Feeds, .extent = Extent::Whole, .source = input, .sink = given});
    solver_.add(
        node,
        {.kind = Item::Kind::Returns, .extent = Extent::Whole, .source = input, .via = given});
    solver_.add(node,
                {.kind = Item::Kind::Wait, .extent = Extent::Delay, .source = input, .via = given});
  }
}

bool EffectTypes::holdsOnlySeeds(NodeId node) const {
  // The tests of a function that is not followed could also come from other code.
  bool isFollowed = false;
  if (solver_.sizeOf(node) != kSeedsOfAFunction) return false;
  solver_.forEachFact(node, [&](const Solver::Fact& fact) { isFollowed |= fact.item.hasVia(); });
  return isFollowed;
}

NodeId EffectTypes::proxiedNode(NodeId outer) {
  const Proxied known = proxied_.at(outer);
  return nodeFrom(known.owner, outer, known.isFunction);
}

NodeId EffectTypes::nodeFrom(ScopeId owner, NodeId node, bool isFunction) {
  Scope& current = scopes_.back();
  if (node == kNone || owner == current.id) return node;
  const auto [place, isNew] = current.proxyOf.try_emplace(node, kNone);
  if (isNew) {
    place->second = solver_.node();
    proxied_.emplace(node, Proxied{owner, isFunction});
    current.proxies.push_back({node, place->second, placeholder(node)});
    const PlaceholderId standsFor = current.proxies.back().placeholder;
    if (isFunction) {
      seedFunction(place->second, standsFor, current.proxiedFunctions++);
    } else {
      seedValue(place->second, standsFor);
    }
  }
  return place->second;
}

TypeId EffectTypes::typeFrom(ScopeId owner, TypeId type) {
  if (type == kPlain || owner == scope().id) return type;
  const Descent descent(depth_);
  EffectType view = types_[type];
  std::vector<TypeId> parts(view.parts.count);
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    parts[index] = typeFrom(owner, part(type, index));
  }
  if (view.bound != kNone) return boundArrow(parts[0], parts[1], view.bound);
  view.node = nodeFrom(owner, view.node, view.kind == EffectType::Kind::Arrow);
  return make(view, parts);
}

}  // namespace dsec
