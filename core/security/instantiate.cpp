#include "core/security/instantiate.h"

#include <utility>

namespace dsec {
namespace {

class Instantiation {
 public:
  Instantiation(EffectTypes& types, const Instance& use, std::vector<TypeId>& slots)
      : types_(types),
        solver_(types.solver()),
        use_(use),
        scheme_(use.scheme),
        slots_(slots),
        site_(solver_.siteIfTracing(use.site)) {}

  TypeId run() {
    solver_.budget().spend(scheme_.parts.size() + scheme_.outer.size());
    slots_.assign(scheme_.parts.size() + 1 + scheme_.outer.size(), kPlain);
    const TypeId type = build(0, use_.shape);
    for (std::size_t index = 0; index < scheme_.entries.size(); ++index) addEntry(index);
    return type;
  }

 private:
  TypeId build(std::uint32_t slot, ShapeId shape) {
    const Shapes& shapes = types_.shapes();
    const EffectScheme::Part& part = scheme_.parts[slot];
    if (part.size == 1 || shapes.isPlain(shape)) return slots_[slot] = types_.fresh(shape);
    if (part.kind == EffectType::Kind::Arrow) {
      const TypeId parameter = build(slot + 1, shapes.part(shape, 0));
      const TypeId result = build(slot + 1 + scheme_.parts[slot + 1].size, shapes.part(shape, 1));
      if (part.bound != kNone)
        return slots_[slot] = types_.boundArrow(parameter, result, part.bound);
      const NodeId effects = part.isInput || part.hasItems ? solver_.node() : kNone;
      return slots_[slot] = types_.arrow(parameter, result, effects);
    }
    std::vector<TypeId> parts;
    for (std::uint32_t next = slot + 1; next < slot + part.size; next += scheme_.parts[next].size) {
      parts.push_back(build(next, shapes.part(shape, static_cast<std::uint32_t>(parts.size()))));
    }
    return slots_[slot] = types_.make({part.kind}, parts);
  }

  TypeId typeAt(std::uint32_t slot) {
    if (slot > scheme_.obligationSlot() && slots_[slot] == kPlain) {
      const NodeId outer = scheme_.outer[slot - scheme_.obligationSlot() - 1];
      const NodeId view = types_.nodeFrom(types_.ownerOfProxied(outer), outer);
      slots_[slot] = types_.make({EffectType::Kind::Unknown, view});
    }
    return slots_[slot];
  }

  NodeId nodeAt(std::uint32_t slot) {
    if (slot == scheme_.obligationSlot()) return types_.scope().obligations;
    const TypeId type = typeAt(slot);
    return types_[type].node;
  }

  [[nodiscard]] bool isTypeVariable(std::uint32_t slot) const {
    return slot < scheme_.parts.size() && scheme_.parts[slot].kind == EffectType::Kind::Unknown;
  }

  void substituteLevel(Atom& atom, Trail& trail) {
    if (atom.kind() != Atom::Kind::LevelVariable) return;
    CellLevelId level = atom.id();
    if (use_.isLocal) {
      solver_.budget().spend(use_.levels.size());
      for (const LevelInstance& each : use_.levels)
        level = each.from == atom.id() ? each.to : level;
    } else {
      level = use_.levels[atom.id()].to;
    }
    atom = atomOf(types_.shapes(), level);
    if (const GroupExprId origin = types_.shapes().originOf(level); origin != kNone) {
      trail =
          solver_.trails().join(trail, solver_.step({.kind = Step::Kind::Cell, .site = origin}));
    }
  }

  Trails trailsOf(std::size_t index) {
    if (!solver_.isTracing()) return {};
    TrailStore& store = solver_.trails();
    if (use_.isLocal) {
      const Trail name =
          use_.site == kNone ? kNone : store.add({.kind = Step::Kind::Name, .site = use_.site});
      const Trails inner = scheme_.trails[index];
      return {store.join(inner.source, name), store.join(inner.sink, name)};
    }
    const auto item = static_cast<std::uint32_t>(store.itemsOfDefs.size());
    store.itemsOfDefs.push_back(scheme_.entries[index].item);
    const std::uint32_t slot = scheme_.entries[index].slot;
    return {store.add({Step::Kind::IntoSource, Demand::None, use_.site, item, slot}),
            store.add({Step::Kind::IntoSink, Demand::None, use_.site, item, slot})};
  }

  /// What happens in the text of a def is blamed on its name. A `requires`, and what an argument
  /// does, wait for the call.
  void blameName(Item& item) const {
    const bool isRead = item.kind == Item::Kind::Read || item.kind == Item::Kind::Wait;
    const bool awaitsCall =
        item.kind == Item::Kind::Call || (item.kind == Item::Kind::Requires && !item.isElsewhere());
    if (!isRead && !awaitsCall) item.site = site_;
    if (item.elsewhere.domain != kNone) item.spawnSite = site_;
    if (item.bound != kNone) item.valueSite = site_;
  }

  void addEntry(std::size_t index) {
    auto [slot, item] = scheme_.entries[index];
    if (item.kind == Item::Kind::Call &&
        (isTypeVariable(slot) || isTypeVariable(item.source.id()))) {
      const TypeId from = typeAt(item.source.id());
      return types_.convert(from, typeAt(slot), site_);
    }
    Trails trails = trailsOf(index);
    if (!use_.isLocal) blameName(item);
    substituteLevel(item.source, trails.source);
    substituteLevel(item.sink, trails.sink);

    NodeId target = nodeAt(slot);
    if (item.bound != kNone) {
      const NodeId obligations = std::exchange(target, solver_.node());
      solver_.connect(target, obligations,
                      {.kind = Transfer::Kind::Fit,
                       .bound = std::exchange(item.bound, kNone),
                       .site = std::exchange(item.valueSite, kNone)});
    }
    if (!item.source.isPlaceholder() && !item.sink.isPlaceholder()) {
      solver_.add(target, item, trails);
    } else if (item.kind == Item::Kind::Demand) {
      const NodeId reads = readsOf(item, trails.source);
      solver_.demand(reads, writesOf(item, trails.sink), target, item.elsewhere.position,
                     item.isDirect);
    } else {
      const bool isCall = item.kind == Item::Kind::Call;
      solver_.connect(nodeAt(item.source.id()), target,
                      {.kind = isCall ? Transfer::Kind::Call : Transfer::Kind::ReadsAsWaits,
                       .inForce = item.inForce,
                       .tested = item.tested,
                       .elsewhere = item.elsewhere,
                       .site = item.site,
                       .spawnSite = item.spawnSite,
                       .step = trails.source,
                       .spawnStep = trails.sink});
    }
  }

  NodeId readsOf(const Item& demand, Trail trail) {
    if (!demand.source.isPlaceholder()) {
      return solver_.nodeWith({.source = demand.source, .inForce = demand.inForce}, {trail});
    }
    const bool wantsWaits = demand.source.kind() == Atom::Kind::WaitsOf;
    return solver_.derive(nodeAt(demand.source.id()),
                          {.kind = wantsWaits ? Transfer::Kind::Waits : Transfer::Kind::Reads,
                           .inForce = demand.inForce,
                           .step = trail});
  }

  NodeId writesOf(const Item& demand, Trail trail) {
    if (!demand.sink.isPlaceholder()) {
      return solver_.nodeWith({.kind = Item::Kind::Write, .sink = demand.sink, .site = demand.site},
                              {kNone, trail});
    }
    return solver_.derive(nodeAt(demand.sink.id()),
                          {.kind = Transfer::Kind::Writes, .site = demand.site, .step = trail});
  }

  EffectTypes& types_;
  Solver& solver_;
  const Instance& use_;
  const EffectScheme& scheme_;
  std::vector<TypeId>& slots_;
  GroupExprId site_;
};

}  // namespace

TypeId instantiate(EffectTypes& types, const Instance& use, std::vector<TypeId>& slots) {
  return Instantiation(types, use, slots).run();
}

Atom atomOf(const Shapes& shapes, CellLevelId level) {
  const LevelId constant = shapes.constantOf(level);
  return constant == kNone ? Atom(Atom::Kind::LevelVariable, shapes.findLevel(level))
                           : Atom::level(constant);
}

}  // namespace dsec
