#include "core/security/transfer.h"

#include <algorithm>

namespace dsec {
namespace {

bool flowsToAny(const Lattice& lattice, LevelId level, const std::vector<LevelId>& limits) {
  return std::any_of(limits.begin(), limits.end(),
                     [&](LevelId limit) { return lattice.flowsTo(level, limit); });
}

/// A caller's position flows to each `position` of the bound, so all their readers know it.
LevelId judgedPosition(Lattice& lattice, const Bound& bound) {
  std::vector<PrincipalId> readers;
  for (const LevelId level : bound.position) {
    const auto members = lattice.membersOf(level);
    readers.insert(readers.end(), members.begin(), members.end());
  }
  return bound.position.empty() ? kPublic : lattice.level(std::move(readers));
}

bool permitsRead(Lattice& lattice, const Bound& bound, const Item& read) {
  if (read.source.kind() == Atom::Kind::Position) return !bound.position.empty();
  if (!read.source.isLevel()) return false;
  const PolicyId inForce = lattice.unite(read.inForce, bound.required);
  const LevelId readers = lattice.readers(inForce, read.source.id());
  if (read.source.kind() == Atom::Kind::BoundPosition) {
    if (bound.position.empty()) return false;
    const LevelId position = lattice.readers(inForce, judgedPosition(lattice, bound));
    return lattice.flowsTo(position, read.source.id()) &&
           (flowsToAny(lattice, readers, bound.position) ||
            flowsToAny(lattice, readers, bound.termination));
  }
  return readers == kPublic || flowsToAny(lattice, readers, bound.termination) ||
         (read.kind == Item::Kind::Read && flowsToAny(lattice, readers, bound.reads));
}

bool permitsWrite(const Lattice& lattice, const Bound& bound, Atom sink) {
  const LevelId written = sink.isLevel() ? LevelId(sink.id()) : kPublic;
  return std::any_of(bound.writes.begin(), bound.writes.end(),
                     [&](LevelId limit) { return lattice.flowsTo(limit, written); });
}

/// The rule for `spawn`: R and T stay behind, demands are judged at the new position, and the
/// declassification effect is for the destination to admit.
bool sendElsewhere(const Transfer& spawn, Item& item) {
  if (item.isElsewhere()) {
    if (item.elsewhere.domain != kNone && item.elsewhere.origin == kNone) {
      item.elsewhere.origin = spawn.elsewhere.domain;
    }
    return true;
  }
  switch (item.kind) {
    case Item::Kind::Wait: return false;
    case Item::Kind::Write: return true;
    case Item::Kind::Read:
      if (item.source.kind() != Atom::Kind::BoundPosition) return false;
      item.kind = Item::Kind::Demand;
      item.sink = Atom::level(item.source.id());
      item.source = {Atom::Kind::Position, 0};
      [[fallthrough]];
    case Item::Kind::Demand:
    case Item::Kind::Requires: settleAt(spawn.elsewhere.position, item); return true;
    default:
      item.elsewhere = spawn.elsewhere;
      item.spawnSite = spawn.spawnSite;
      if (item.kind == Item::Kind::Declares) {
        item.kind = Item::Kind::Migrates;
        item.elsewhere.position = kPublic;
      }
      return true;
  }
}

}  // namespace

void settleAt(LevelId position, Item& item) {
  if (item.source.kind() == Atom::Kind::Position) item.source = Atom::level(position);
  // Only a placeholder can still turn out to read the position.
  item.elsewhere = {item.source.isPlaceholder() ? position : kPublic};
}

bool passCall(Lattice& lattice, const Transfer& call, Item& item) {
  if (!item.isElsewhere() && item.kind != Item::Kind::Write) {
    if (item.kind != Item::Kind::Declares) item.inForce = lattice.unite(item.inForce, call.inForce);
    if (item.kind == Item::Kind::Declares || item.kind == Item::Kind::Call) {
      item.tested = lattice.unite(item.tested, call.tested);
    }
    if (item.kind == Item::Kind::Declares) {
      item.pairs = lattice.uncovered(item.tested, item.pairs);
      if (item.pairs == kNoPolicy) return false;
    }
  }
  return call.elsewhere.position == kNone || sendElsewhere(call, item);
}

bool passSelection(Lattice& lattice, const Transfer& selection, Item& item) {
  const bool isCall = item.kind == Item::Kind::Call;
  if (selection.kind == Transfer::Kind::Writes) {
    if (isCall) item = {.kind = Item::Kind::Write, .sink = item.source, .site = item.site};
    return item.kind == Item::Kind::Write;
  }
  const bool wantsWaits = selection.kind == Transfer::Kind::Waits;
  if (isCall ? item.isElsewhere()
             : item.kind != (wantsWaits ? Item::Kind::Wait : Item::Kind::Read)) {
    return false;
  }
  const bool givesWaits = selection.kind == Transfer::Kind::ReadsAsWaits;
  // The Call that brought this in says as much already.
  if (givesWaits && item.source.kind() == Atom::Kind::WaitsOf) return false;
  const Atom part(wantsWaits ? Atom::Kind::WaitsOf : Atom::Kind::ReadsOf, item.source.id());
  item = {.kind = givesWaits ? Item::Kind::Wait : Item::Kind::Read,
          .source = isCall ? part : item.source,
          .inForce = lattice.unite(item.inForce, selection.inForce)};
  return true;
}

bool passFit(Catalogue& catalogue, const Transfer& fit, Item& item) {
  Lattice& lattice = catalogue.lattice;
  const Bound& bound = catalogue.boundAt(fit.bound);
  bool isPermitted = false;
  switch (item.kind) {
    case Item::Kind::Migrates: return !item.isJudged;
    case Item::Kind::Demand:
      if (item.isElsewhere()) return true;
      item.inForce = lattice.unite(item.inForce, bound.required);
      settleAt(judgedPosition(lattice, bound), item);
      return true;
    case Item::Kind::Requires:
      if (item.isElsewhere()) return true;
      isPermitted = lattice.covers(lattice.unite(item.inForce, bound.required), item.pairs);
      break;
    case Item::Kind::Declares:
      isPermitted = lattice.covers(lattice.unite(item.tested, bound.declares), item.pairs);
      break;
    case Item::Kind::Read:
    case Item::Kind::Wait: isPermitted = permitsRead(lattice, bound, item); break;
    case Item::Kind::Write: isPermitted = permitsWrite(lattice, bound, item.sink); break;
    case Item::Kind::Call: break;
  }
  item.bound = fit.bound;
  item.valueSite = fit.site;
  return !isPermitted;
}

}  // namespace dsec
