#include "core/security/instantiate.h"

#include "core/security/value_parts.h"

#include <utility>

namespace dsec {
namespace {

class Instantiation {
 public:
  Instantiation(EffectTypes& types, const Instance& use, std::vector<TypeId>& slots)
      : types_(types),
        solver_(types.solver()),
        sets_(solver_.sets()),
        use_(use),
        scheme_(use.scheme),
        slots_(slots),
        site_(solver_.siteIfTracing(use.site)) {}

  TypeId run() {
    solver_.budget().spend(scheme_.parts.size() + scheme_.outer.size());
    slots_.assign(scheme_.parts.size() + 1 + scheme_.outer.size(), kPlain);
    const TypeId type = build(0, use_.shape);
    for (std::size_t index = 0; index < scheme_.entries.size(); ++index) addEntry(index);
    completeFixedFunctions();
    return type;
  }

 private:
  /// One source on its way through one call of an input function. Each is followed apart, so that
  /// in `notice := f true; vault := f !secret` the secret does not come out of the first call.
  struct Passage {
    NodeId given = kNone;
    Reads result = kNone;
    Reads waits = kNone;
  };

  /// The effects of a function that depends on no input are known now, which makes calls cheaper.
  void completeFixedFunctions() {
    for (std::uint32_t slot = 0; slot < scheme_.parts.size(); ++slot) {
      const EffectScheme::Part& part = scheme_.parts[slot];
      if (part.kind == EffectType::Kind::Arrow && part.hasItems && !part.isInput &&
          !solver_.isFed(nodeAt(slot))) {
        solver_.complete(nodeAt(slot));
      }
    }
  }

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
    return slots_[slot] =
               types_.make({.kind = part.kind, .definition = shapes.definitionOf(shape)}, parts);
  }

  TypeId typeAt(std::uint32_t slot) {
    if (slot > scheme_.obligationSlot() && slots_[slot] == kPlain) {
      const NodeId outer = scheme_.outer[slot - scheme_.obligationSlot() - 1];
      slots_[slot] = types_.make({EffectType::Kind::Unknown, types_.proxiedNode(outer)});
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
    const bool isRead = item.kind == Item::Kind::Read || item.kind == Item::Kind::Wait ||
                        item.kind == Item::Kind::Returns;
    const bool awaitsCall = item.kind == Item::Kind::Call || item.kind == Item::Kind::Feeds ||
                            (item.kind == Item::Kind::Requires && !item.isElsewhere());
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
    if (isTypeVariable(slot)) return types_.makeEndless(typeAt(slot), trails.source);
    const Item origin = item;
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
    if (isFixed(item)) return solver_.add(target, item, trails);
    if (item.kind == Item::Kind::Call || item.kind == Item::Kind::NotAtomic) {
      return addCall(item, target, trails);
    }
    const Reads reads =
        sets_.after(readsOf(item, passageOf(slot, origin, item.via, item.viaCall)), trails.source);
    if (item.kind == Item::Kind::Feeds) {
      const Reads given = sets_.place(item.at, reads);
      solver_.connect(sets_.nodeOf(given),
                      passageOf(slot, origin, item.sink, item.sinkCall)->given);
      return addDemandsOn(given, item, target, trails.sink);
    }
    addUse(reads, item, target, trails.sink);
  }

  /// Whether the item is the same whatever is supplied.
  static bool isFixed(const Item& item) {
    return !item.source.isPlaceholder() && !item.sink.isPlaceholder() && !item.hasVia() &&
           item.codeOf == kNone;
  }

  void addCall(const Item& call, NodeId target, Trails trails) {
    const bool mustEnd = call.kind == Item::Kind::NotAtomic;
    solver_.connect(nodeAt(call.source.id()), target,
                    {.kind = mustEnd ? Transfer::Kind::MustEnd : Transfer::Kind::Call,
                     .isAtomic = call.isAtomic,
                     .inForce = call.inForce,
                     .tested = call.tested,
                     .elsewhere = call.elsewhere,
                     .site = call.site,
                     .spawnSite = call.spawnSite,
                     .step = trails.source,
                     .spawnStep = trails.sink});
  }

  static Inputs inputsOf(Atom input, Reads given) {
    return input.kind() == Atom::Kind::ClosureOf ? Inputs{.closure = given} : Inputs{given};
  }

  /// Starts halfway, clear of the user's own first calls, and leaves each use room for two.
  [[nodiscard]] CallNumber renumbered(CallNumber call) const {
    return callNumber(kCallNumbers / 2 - 1 + 2 * use_.earlierUses + call);
  }

  /// Null unless `input` is one of a placeholder. The policy is no part of the key, since of two
  /// entries that differ in policy alone only the stricter is kept.
  Passage* passageOf(std::uint32_t slot, const Item& entry, Atom input, CallNumber call) {
    if (!input.isPlaceholder()) return nullptr;
    const Atom source = entry.source.isLevel() ? Atom::level(entry.source.id()) : entry.source;
    const auto [place, isNew] =
        passages_.try_emplace({slot, source.bits(), entry.part, input.bits(), call});
    if (!isNew) return &place->second;
    const NodeId given = solver_.node();
    const auto output = [&](Transfer::Kind kind) {
      return sets_.outputOf(nodeAt(input.id()),
                            {.kind = kind,
                             .onlyInputs = true,
                             .number = renumbered(call),
                             .inputs = inputsOf(input, sets_.of(given)),
                             .site = site_},
                            kind == Transfer::Kind::Waits);
    };
    place->second = {given, output(Transfer::Kind::Result), output(Transfer::Kind::Waits)};
    return &place->second;
  }

  /// What the source of `item` is in this use, before the item's own policy.
  Reads readsOf(const Item& item, const Passage* passage) {
    const Atom::Kind source = item.source.kind();
    Reads value = kNone;
    if (passage != nullptr) {
      value = item.extent == Extent::Delay ? passage->waits
                                           : sets_.partOf(passage->result, item.viaPart);
    } else if (source == Atom::Kind::ResultOf || source == Atom::Kind::WaitsOf) {
      value = sets_.partOf(ownOutputOf(item.source), item.part);
    } else {
      value = sets_.single({.extent = item.source.isInput() ? Extent::Whole : Extent::Own,
                            .source = item.source,
                            .part = item.part});
    }
    value = sets_.select(value, item.extent);
    return item.codeOf == kNone ? value : codeIn(types_, value, shapeOfVariable(item.codeOf));
  }

  Reads ownOutputOf(Atom output) {
    const auto [place, isNew] = ownOutputs_.try_emplace(output.bits(), kNone);
    const bool isWaits = output.kind() == Atom::Kind::WaitsOf;
    if (isNew) {
      place->second = sets_.outputOf(
          nodeAt(output.id()), {isWaits ? Transfer::Kind::Waits : Transfer::Kind::Result}, isWaits);
    }
    return place->second;
  }

  ShapeId shapeOfVariable(std::uint32_t number) {
    if (number >= EffectScheme::kOuterVariable) return number - EffectScheme::kOuterVariable;
    if (shapeAt_.empty()) noteShapes(use_.shape);
    return shapeAt_[number];
  }

  void noteShapes(ShapeId shape) {
    const std::size_t end = shapeAt_.size() + scheme_.parts[shapeAt_.size()].size;
    shapeAt_.push_back(shape);
    for (std::uint32_t index = 0; shapeAt_.size() < end; ++index) {
      noteShapes(types_.shapes().part(shape, index));
    }
  }

  /// What the function that is supplied demands of `given`, which `feeds` gives to it.
  void addDemandsOn(Reads given, const Item& feeds, NodeId target, Trail trail) {
    if (given == kNone) return;
    if (feeds.inForce != kNoPolicy || feeds.isElsewhere()) {
      const NodeId outer = std::exchange(target, solver_.node());
      solver_.connect(
          target, outer,
          {.kind = Transfer::Kind::Wrap, .inForce = feeds.inForce, .elsewhere = feeds.elsewhere});
    }
    solver_.connect(nodeAt(feeds.sink.id()), target,
                    {.kind = Transfer::Kind::Call,
                     .isAtomic = feeds.isAtomic,
                     .onlyInputs = true,
                     .number = renumbered(feeds.sinkCall),
                     .inputs = inputsOf(feeds.sink, given),
                     .site = feeds.site,
                     .step = trail});
  }

  /// A Returns, Wait or Demand, for each of `reads`.
  void addUse(Reads reads, Item form, NodeId target, Trail sinkTrail) {
    form.via = {};
    form.viaCall = kNoCall;
    if (reads == kNone || !form.sink.isPlaceholder())
      return sets_.fill(reads, target, form, {kNone, sinkTrail});
    const NodeId sources = solver_.node();
    sets_.fill(reads, sources, {.isTiming = form.isTiming, .inForce = form.inForce});
    const NodeId writes =
        solver_.derive(nodeAt(form.sink.id()),
                       {.kind = Transfer::Kind::Writes, .site = form.site, .step = sinkTrail});
    solver_.demand(sources, writes, target, form.elsewhere.position);
  }

  EffectTypes& types_;
  Solver& solver_;
  ReadSets& sets_;
  const Instance& use_;
  const EffectScheme& scheme_;
  std::vector<TypeId>& slots_;
  GroupExprId site_;
  std::map<std::array<std::uint32_t, 5>, Passage> passages_;
  std::map<std::uint32_t, Reads> ownOutputs_;
  std::vector<ShapeId> shapeAt_;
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
