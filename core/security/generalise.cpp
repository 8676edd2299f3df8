#include "core/security/generalise.h"

#include <algorithm>

namespace dsec {
namespace {

/// Sorts the entries, and keeps `most` of each run that is equal but for its sites.
void sortEntries(const Catalogue& catalogue, EffectScheme& scheme, std::size_t most) {
  if (scheme.entries.size() < 2) return;
  struct Key {
    std::uint32_t slot;
    std::uint64_t fingerprint;
    std::size_t index;
    auto operator<=>(const Key&) const = default;
  };
  std::vector<Key> keys;
  keys.reserve(scheme.entries.size());
  for (const EffectScheme::Entry& entry : scheme.entries) {
    keys.push_back({entry.slot, fingerprintOf(catalogue, entry.item), keys.size()});
  }
  std::sort(keys.begin(), keys.end());
  std::vector<EffectScheme::Entry> entries;
  std::vector<Trails> trails;
  entries.reserve(keys.size());
  std::size_t run = 0;
  for (const Key& key : keys) {
    const EffectScheme::Entry& entry = scheme.entries[key.index];
    const bool repeats = !entries.empty() && entries.back().slot == entry.slot &&
                         entries.back().item.withoutSites() == entry.item.withoutSites();
    run = repeats ? run + 1 : 0;
    if (run >= most) continue;
    entries.push_back(entry);
    if (!scheme.trails.empty()) trails.push_back(scheme.trails[key.index]);
  }
  scheme.entries = std::move(entries);
  scheme.trails = std::move(trails);
}

/// A function's summary tells so many parts apart. Only what doubles again and again has more.
constexpr std::size_t kMostDetailedEntries = 8192;

bool isDetail(const Item& item) {
  return item.part != kWholeValue || item.at != kWholeValue || item.hasVia() ||
         item.kind == Item::Kind::Feeds;
}

/// Forgets the parts of values, and takes each call of an input to be a test of what it is given.
void forgetDetail(Item& item) {
  if (!item.hasRead()) return;
  ignoreVia(item);
  if (item.source.isInput() || item.source.kind() == Atom::Kind::ResultOf)
    item.extent = Extent::All;
  item.part = item.at = kWholeValue;
  item.codeOf = kNone;
  if (item.kind != Item::Kind::Feeds) return;
  item.kind = Item::Kind::Demand;
  item.isAtomic = false;
  item.sinkCall = kNoCall;
  item.sink = {Atom::Kind::EffectsOf, item.sink.id()};
}

/// The limit is on levels and policies. What is said of values follows from their number.
void requireBoundedSize(const EffectScheme& scheme) {
  if (scheme.entries.size() <= kMaxEffectSize) return;
  const auto counts = [](const EffectScheme::Entry& entry) {
    const Item& item = entry.item;
    return item.kind != Item::Kind::Returns && !item.source.isInput() && !isDetail(item);
  };
  const auto size = std::count_if(scheme.entries.begin(), scheme.entries.end(), counts);
  if (static_cast<std::size_t>(size) > kMaxEffectSize) throw TooLarge("effect");
}

}  // namespace

bool EffectScheme::hasInputs() const {
  return std::any_of(parts.begin(), parts.end(), [](const Part& part) { return part.isInput; });
}

struct Outline::Layout {
  EffectTypes& types;
  SharedInputs* shared;
  std::map<ShapeId, std::uint32_t> inputsOfShape;
  std::uint32_t inputFunctions = 0;
};

Outline::Outline(EffectTypes& types, TypeId type, ShapeId shape, SharedInputs* shared)
    : shape_(shape) {
  Layout layout{types, shared, {}};
  parts_.reserve(type == kPlain ? 1 : 4);
  lay(layout, type, shape, false, true);
  std::sort(inputs_.begin(), inputs_.end());
  std::sort(variables_.begin(), variables_.end());
}

void Outline::lay(Layout& layout, TypeId id, ShapeId shape, bool isInput, bool isOutput) {
  if (parts_.size() >= kMaxTypeSize) throw TooLarge("type");
  EffectTypes& types = layout.types;
  types.solver().budget().spend(4);
  const EffectType type = types[id];
  const auto slot = static_cast<std::uint32_t>(parts_.size());
  const bool isOpen = type.node != kNone && type.bound == kNone;
  parts_.push_back({.kind = type.kind, .isInput = isOpen && isInput, .bound = type.bound});
  if (isOpen && isOutput) outputs_.push_back({slot, type.node, isInput});
  if (type.kind == EffectType::Kind::Unknown)
    variables_.emplace_back(types.shapes().find(shape), slot);
  if (isOpen && isInput) {
    PlaceholderId placeholder = types.placeholder();
    if (layout.shared != nullptr) {
      const ShapeId root = types.shapes().find(shape);
      placeholder = layout.shared->try_emplace({root, layout.inputsOfShape[root]++}, placeholder)
                        .first->second;
    }
    if (type.kind == EffectType::Kind::Arrow) {
      types.seedFunction(type.node, placeholder, layout.inputFunctions++);
    } else {
      types.seedValue(type.node, placeholder);
    }
    inputs_.emplace_back(placeholder, slot);
  }
  for (std::uint32_t index = 0; index < type.parts.count; ++index) {
    const bool isBoth = type.isInvariant();
    const bool flips = type.kind == EffectType::Kind::Arrow && index == 0;
    lay(layout, types.part(id, index), types.shapes().part(shape, index),
        isBoth || (flips ? isOutput : isInput), isBoth || (flips ? isInput : isOutput));
  }
  parts_[slot].size = static_cast<std::uint32_t>(parts_.size()) - slot;
}

std::uint32_t Outline::slotOf(PlaceholderId placeholder) const {
  const auto found = std::lower_bound(inputs_.begin(), inputs_.end(), std::pair(placeholder, 0U));
  return found != inputs_.end() && found->first == placeholder ? found->second : kNone;
}

std::uint32_t Outline::slotOfVariable(ShapeId variable) const {
  const auto found =
      std::lower_bound(variables_.begin(), variables_.end(), std::pair(variable, 0U));
  return found != variables_.end() && found->first == variable ? found->second : kNone;
}

/// `rename` gives an atom's number in the scheme, or kNone for an unknown that no user can supply:
/// then the item never comes to pass.
template <typename Rename>
void Outline::collect(const EffectTypes& types, Output output, EffectScheme& scheme,
                      Rename rename) const {
  if (output.isInput && types.holdsOnlySeeds(output.node)) return;
  Solver& solver = types.solver();
  std::size_t details = 0;
  if (solver.sizeOf(output.node) > kMostDetailedEntries) {
    solver.forEachFact(output.node,
                       [&](const Solver::Fact& fact) { details += isDetail(fact.item) ? 1 : 0; });
  }
  solver.forEachFact(output.node, [&](const Solver::Fact& fact) {
    solver.budget().spend(8);
    Item item = fact.item;
    if (details > kMostDetailedEntries) forgetDetail(item);
    if (item.codeOf != kNone) {
      const std::uint32_t slot = slotOfVariable(item.codeOf);
      item.codeOf = slot != kNone ? slot : item.codeOf | EffectScheme::kOuterVariable;
    }
    for (Atom* atom : {&item.source, &item.via, &item.sink}) {
      if (!atom->isPlaceholder() && atom->kind() != Atom::Kind::LevelVariable) continue;
      const std::uint32_t number = rename(*atom);
      if (number == kNone) return;
      *atom = {atom->kind(), number};
    }
    if (item == Item{.kind = Item::Kind::Call, .source = {Atom::Kind::EffectsOf, output.slot}}) {
      return;
    }
    if (output.slot < scheme.parts.size()) scheme.parts[output.slot].hasItems = true;
    scheme.entries.push_back({output.slot, item});
    if (solver.isTracing()) scheme.trails.push_back(fact.trails);
  });
}

EffectScheme Outline::localScheme(const EffectTypes& types) const {
  const auto& proxies = types.scope().proxies;
  types.solver().budget().spend(4 * proxies.size());
  EffectScheme scheme{.parts = parts_};
  const std::uint32_t firstOuter = scheme.obligationSlot() + 1;
  const auto rename = [&](Atom atom) {
    if (!atom.isPlaceholder()) return atom.id();
    if (types.placeholders()[atom.id()].outer == kNone) return slotOf(atom.id());
    const auto proxy = std::partition_point(proxies.begin(), proxies.end(), [&](const auto& each) {
      return each.placeholder < atom.id();
    });
    return firstOuter + static_cast<std::uint32_t>(proxy - proxies.begin());
  };
  for (const Output output : outputs_) collect(types, output, scheme, rename);
  collect(types, {scheme.obligationSlot(), types.scope().obligations}, scheme, rename);
  for (const EffectTypes::Proxy& proxy : proxies) {
    const auto slot = firstOuter + static_cast<std::uint32_t>(scheme.outer.size());
    collect(types, {slot, proxy.inner, true}, scheme, rename);
    scheme.outer.push_back(proxy.outer);
  }
  if (types.solver().isTracing()) {
    sortEntries(types.solver().catalogue(), scheme, kMostSitesOfOneItem);
  } else {
    if (scheme.entries.size() > kMostDetailedEntries)
      sortEntries(types.solver().catalogue(), scheme, 1);
    requireBoundedSize(scheme);
  }
  return scheme;
}

Scheme Outline::globalScheme(const EffectTypes& types) const {
  std::vector<CellLevelId> levels;
  Scheme whole{types.shapes().quantify(shape_, levels), {.parts = parts_}};
  std::map<CellLevelId, std::uint32_t> levelNumbers;
  for (const CellLevelId level : levels) levelNumbers.emplace(level, levelNumbers.size());
  const auto rename = [&](Atom atom) {
    if (atom.isPlaceholder()) return slotOf(atom.id());
    const auto found = levelNumbers.find(atom.id());
    return found == levelNumbers.end() ? kNone : found->second;
  };
  EffectScheme& scheme = whole.effects;
  for (const Output output : outputs_) collect(types, output, scheme, rename);

  // The obligations that depend on no user were this declaration's own errors.
  const std::size_t firstObligation = scheme.entries.size();
  collect(types, {scheme.obligationSlot(), types.scope().obligations}, scheme, rename);
  std::size_t kept = 0;
  for (std::size_t index = 0; index < scheme.entries.size(); ++index) {
    EffectScheme::Entry entry = scheme.entries[index];
    if (index >= firstObligation && entry.item.isFinding()) continue;
    if (entry.item.codeOf != kNone && entry.item.codeOf >= EffectScheme::kOuterVariable) {
      // No user can say what the variable is, so it is taken to hold functions.
      entry.item.codeOf = kNone;
      if (entry.item.extent == Extent::Code) entry.item.extent = Extent::All;
    }
    if (!scheme.trails.empty()) scheme.trails[kept] = scheme.trails[index];
    scheme.entries[kept++] = {entry.slot, entry.item.withoutSites()};
  }
  scheme.entries.resize(kept);
  if (!scheme.trails.empty()) scheme.trails.resize(kept);
  sortEntries(types.solver().catalogue(), scheme, 1);
  requireBoundedSize(scheme);
  return whole;
}

}  // namespace dsec
