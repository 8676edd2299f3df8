#include "core/security/transfer.h"

#include <algorithm>
#include <utility>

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
    case Item::Kind::Wait:
    case Item::Kind::Returns:
    case Item::Kind::Endless: return false;
    case Item::Kind::Write:
    case Item::Kind::NotAtomic: return true;
    case Item::Kind::Read:
      if (item.source.kind() != Atom::Kind::BoundPosition) return false;
      item.kind = Item::Kind::Demand;
      item.sink = Atom::level(item.source.id());
      item.source = {Atom::Kind::Position, 0};
      [[fallthrough]];
    case Item::Kind::Demand:
    case Item::Kind::Feeds:
    case Item::Kind::Requires: settleAt(spawn.elsewhere.position, item); return true;
    case Item::Kind::Declares:
    case Item::Kind::Migrates:
    case Item::Kind::Call: break;
  }
  item.elsewhere = spawn.elsewhere;
  item.spawnSite = spawn.spawnSite;
  if (item.kind == Item::Kind::Declares) {
    item.kind = Item::Kind::Migrates;
    item.elsewhere.position = kPublic;
  }
  return true;
}

/// Inside `atomic` nothing takes time, and what may not end is reported at the `atomic`.
bool passAtomic(Item& item) {
  if (item.kind == Item::Kind::Call || item.kind == Item::Kind::Feeds) item.isAtomic = true;
  return !item.isTiming && item.kind != Item::Kind::Wait && item.kind != Item::Kind::Endless;
}

/// The reads of all the parts, with nothing to tell them apart.
void flatten(Item& read) {
  read.at = kWholeValue;
  if (read.extent == Extent::Whole) read.extent = Extent::All;
}

void placeAt(Paths& paths, Detail detail, PathId outer, Item& read) {
  const Paths::Joined joined = paths.join(outer, read.at, detail);
  if (joined.isCut) flatten(read);
  read.at = joined.path;
}

void descend(Paths& paths, Detail detail, Label label, Item& read) {
  if (read.extent != Extent::Whole) return;
  PathId& part = read.hasVia() ? read.viaPart : read.part;
  const Paths::Joined joined = paths.join(part, paths.of(label), detail);
  part = joined.path;
  if (joined.isCut) read.extent = Extent::All;
}

}  // namespace

void settleAt(LevelId position, Item& item) {
  if (item.source.kind() == Atom::Kind::Position) item.source = Atom::level(position);
  // Only a placeholder can still turn out to read the position.
  item.elsewhere = {item.source.isPlaceholder() ? position : kPublic};
}

bool passCall(Lattice& lattice, const Transfer& call, Item& item) {
  if (call.isAtomic && !passAtomic(item)) return false;
  if (call.kind == Transfer::Kind::Call) {
    // The rules ask for the result, and for what the inputs add to T, where they need them.
    if (item.kind == Item::Kind::Returns) return false;
    if (item.kind == Item::Kind::Wait && (item.source.isInput() || item.hasVia())) return false;
  }
  if (item.source.isInput()) return true;
  if (!item.isElsewhere()) {
    if (item.hasRead() || item.kind == Item::Kind::Requires || item.kind == Item::Kind::Call) {
      item.inForce = lattice.unite(item.inForce, call.inForce);
    }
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
  if (item.kind != (wantsWaits ? Item::Kind::Wait : Item::Kind::Returns)) return false;
  item.kind = Item::Kind::Read;
  item.isTiming = wantsWaits;
  item.site = kNone;
  if (!item.source.isInput()) item.inForce = lattice.unite(item.inForce, selection.inForce);
  return true;
}

bool passFit(Catalogue& catalogue, const Transfer& fit, Item& item) {
  Lattice& lattice = catalogue.lattice;
  const Bound& bound = catalogue.boundAt(fit.bound);
  // Each call through the bound tests all that the function is given, and all that it captured.
  if (item.source.isInput()) return false;
  bool isPermitted = false;
  switch (item.kind) {
    case Item::Kind::Returns:
    case Item::Kind::Endless: return false;
    case Item::Kind::NotAtomic: return true;
    case Item::Kind::Migrates: return !item.isJudged;
    case Item::Kind::Feeds:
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
    case Item::Kind::Wait:
      // Its Feeds are judged at another position, and would no longer be found.
      if (item.source.kind() == Atom::Kind::Position) ignoreVia(item);
      isPermitted = permitsRead(lattice, bound, item);
      break;
    case Item::Kind::Write: isPermitted = permitsWrite(lattice, bound, item.sink); break;
    case Item::Kind::Call: break;
  }
  item.bound = fit.bound;
  item.valueSite = fit.site;
  return !isPermitted;
}

bool passMustEnd(Item& item) {
  const bool isCall = item.kind == Item::Kind::Call && !item.isElsewhere() && !item.isAtomic;
  if (!isCall && item.kind != Item::Kind::Endless) return false;
  item = {.kind = Item::Kind::NotAtomic, .source = item.source, .site = item.site};
  return true;
}

bool passValue(Paths& paths, Detail detail, const Transfer& transfer, Item& read) {
  if (transfer.kind == Transfer::Kind::Own) {
    if (read.extent == Extent::Whole) read.extent = Extent::Own;
    return read.at == kWholeValue;
  }
  if (transfer.kind == Transfer::Kind::Inner)
    return read.at != kWholeValue || read.extent == Extent::Whole;
  if (transfer.kind == Transfer::Kind::All) flatten(read);
  if (transfer.kind == Transfer::Kind::Delay) read.isTiming = true;
  if (transfer.kind == Transfer::Kind::Code) {
    if (read.at != kWholeValue) flatten(read);
    if (read.extent == Extent::Whole) read.extent = Extent::Code;
    if (read.codeOf == kNone) read.codeOf = transfer.detail;
  }
  if (transfer.kind == Transfer::Kind::Place) {
    placeAt(paths, detail, paths.of(Label::fromBits(transfer.detail)), read);
  }
  if (transfer.kind == Transfer::Kind::Descend)
    descend(paths, detail, Label::fromBits(transfer.detail), read);
  return true;
}

Item fill(Catalogue& catalogue, Detail detail, Item form, const Item& read) {
  form.source = read.source;
  form.part = read.part;
  const bool isValue = form.kind == Item::Kind::Read || form.kind == Item::Kind::Returns;
  if (isValue && form.valueSite == kNone) form.valueSite = read.valueSite;
  if (!form.hasVia()) {
    form.extent = read.extent;
    form.via = read.via;
    form.viaCall = read.viaCall;
    form.viaPart = read.viaPart;
    form.codeOf = read.codeOf;
    const PathId outer = std::exchange(form.at, read.at);
    if (form.kind == Item::Kind::Wait || form.kind == Item::Kind::Demand) {
      flatten(form);
    } else {
      placeAt(catalogue.paths, detail, outer, form);
    }
  }
  form.isTiming = form.kind != Item::Kind::Wait && (form.isTiming || read.isTiming);
  form.inForce = catalogue.lattice.unite(form.inForce, read.inForce);
  if (form.isElsewhere()) settleAt(form.elsewhere.position, form);
  return form;
}

}  // namespace dsec
