#include "core/security/read_sets.h"

#include <algorithm>
#include <utility>

#include "core/security/solver.h"

namespace dsec {
namespace {

constexpr std::uint32_t kWidestNarrowUnion = 6;

}  // namespace

Reads ReadSets::add(const Recipe& recipe) {
  solver_.budget().spend(2);
  if (recipes_.empty()) recipes_.reserve(32);
  recipes_.push_back(recipe);
  return static_cast<Reads>(recipes_.size() - 1);
}

bool ReadSets::isNarrowUnion(Reads reads) const {
  return recipes_[reads].kind == Recipe::Kind::Union && recipes_[reads].width <= kWidestNarrowUnion;
}

Reads ReadSets::single(const Item& read, Trail trail) {
  Item normal = read;
  if (!solver_.followsValues() || !normalise(solver_.catalogue(), normal)) return kNone;
  solver_.budget().spend(4);
  if (singles_.empty()) singles_.reserve(12);
  singles_.push_back({normal, trail});
  return add({.kind = Recipe::Kind::Single,
              .isFlat = normal.at == kWholeValue && normal.extent != Extent::Whole,
              .hasNoOwn = normal.at != kWholeValue,
              .detail = static_cast<std::uint32_t>(singles_.size() - 1)});
}

Reads ReadSets::of(NodeId node, bool isFlat) {
  return node == kNone ? kNone : add({.isFlat = isFlat, .node = node});
}

Reads ReadSets::unite(Reads left, Reads right) {
  if (left == kNone || left == right) return right;
  if (right == kNone) return left;
  const Recipe& one = recipes_[left];
  const Recipe& other = recipes_[right];
  return add({.kind = Recipe::Kind::Union,
              .isFlat = one.isFlat && other.isFlat,
              .hasNoOwn = one.hasNoOwn && other.hasNoOwn,
              .width = std::min(one.width + other.width, kWidestNarrowUnion + 1),
              .left = left,
              .detail = right});
}

Reads ReadSets::place(Label label, Reads reads) {
  if (reads == kNone) return kNone;
  return add(
      {.kind = Recipe::Kind::Place, .hasNoOwn = true, .left = reads, .detail = label.bits()});
}

Reads ReadSets::place(PathId path, Reads reads) {
  if (path == kWholeValue) return reads;
  const Paths& paths = solver_.catalogue().paths;
  return place(paths.first(path), place(paths.rest(path), reads));
}

Reads ReadSets::change(Reads reads, const Transfer& transfer, bool isFlat) {
  if (reads == kNone) return kNone;
  const Recipe recipe = recipes_[reads];
  if (recipe.kind == Recipe::Kind::Single) {
    Single changed = singles_[recipe.detail];
    if (!passValue(solver_.catalogue().paths, solver_.detail(), transfer, changed.read))
      return kNone;
    return single(changed.read, solver_.trails().join(changed.trail, transfer.step));
  }
  transfers_.push_back(transfer);
  return add({.kind = Recipe::Kind::Changed,
              .isFlat = isFlat,
              .hasNoOwn = !isFlat && recipe.hasNoOwn,
              .left = reads,
              .detail = static_cast<std::uint32_t>(transfers_.size() - 1)});
}

Reads ReadSets::after(Reads reads, Trail step) {
  if (reads == kNone || step == kNone) return reads;
  return change(reads, {.step = step}, recipes_[reads].isFlat);
}

Reads ReadSets::laterOutputOf(NodeId function, const Transfer& call, bool isFlat) {
  transfers_.push_back(call);
  return add({.kind = Recipe::Kind::Output,
              .isFlat = isFlat,
              .left = function,
              .detail = static_cast<std::uint32_t>(transfers_.size() - 1)});
}

// Where the summary is complete, the result is put together from the caller's own recipes. So each
// argument of a curried function is handled once, and not again at each later argument.
Reads ReadSets::knownOutputOf(NodeId function, const Transfer& call, bool isFlat) {
  const bool wantsWaits = call.kind == Transfer::Kind::Waits;
  Reads output = kNone;
  bool hasOwnReads = false;
  solver_.forEachFact(function, [&](const Solver::Fact& fact) {
    const Item& item = fact.item;
    solver_.budget().spend();
    if (item.kind != (wantsWaits ? Item::Kind::Wait : Item::Kind::Returns)) return;
    if (!item.source.isInput()) {
      hasOwnReads = true;
      return;
    }
    const bool isClosure = item.source.kind() == Atom::Kind::Closure;
    Reads given = meantBy(item, isClosure ? call.inputs.closure : call.inputs.argument);
    if (wantsWaits) {
      given = delaying(given, solver_.trailOfUse(call, fact));
    } else if (!isClosure || item.part != kWholeValue) {
      given = after(given, fact.trails.source);
    }
    output = unite(output, place(item.at, given));
  });
  if (isFlat) output = all(output);
  if (!hasOwnReads || call.onlyInputs) return output;
  Transfer ownReads = call;
  ownReads.inputs = {};
  return unite(laterOutputOf(function, ownReads, isFlat), output);
}

Reads ReadSets::outputOf(NodeId function, const Transfer& call, bool isFlat) {
  if (function == kNone || !solver_.followsValues()) return kNone;
  return solver_.isComplete(function) ? knownOutputOf(function, call, isFlat)
                                      : laterOutputOf(function, call, isFlat);
}

Reads ReadSets::partOf(Reads reads, Label label) {
  if (reads == kNone || recipes_[reads].isFlat) return reads;
  const Recipe recipe = recipes_[reads];
  if (recipe.kind == Recipe::Kind::Place)
    return recipe.detail == label.bits() ? recipe.left : kNone;
  if (recipe.kind == Recipe::Kind::Single && !recipe.hasNoOwn) {
    return change(reads, {.kind = Transfer::Kind::Descend, .detail = label.bits()}, false);
  }
  if (isNarrowUnion(reads)) {
    const Reads left = partOf(recipe.left, label);
    return unite(left, partOf(recipe.detail, label));
  }
  const auto [place, isNew] = parts_.try_emplace(std::uint64_t{reads} << 32U | label.bits(), kNone);
  if (isNew)
    place->second = add({.kind = Recipe::Kind::Part, .left = reads, .detail = label.bits()});
  return place->second;
}

Reads ReadSets::partOf(Reads reads, PathId path) {
  const Paths& paths = solver_.catalogue().paths;
  for (; path != kWholeValue; path = paths.rest(path)) reads = partOf(reads, paths.first(path));
  return reads;
}

Reads ReadSets::own(Reads reads) {
  Reads rest = reads;
  while (rest != kNone && !recipes_[rest].knowsOwn && recipes_[rest].kind == Recipe::Kind::Union) {
    const Recipe& both = recipes_[rest];
    if (!recipes_[both.left].hasNoOwn && !recipes_[both.detail].hasNoOwn) break;
    rest = recipes_[both.left].hasNoOwn ? both.detail : both.left;
  }
  if (rest == kNone) return kNone;
  const Recipe recipe = recipes_[rest];
  Reads found = kNone;
  if (recipe.knowsOwn) {
    found = recipe.own;
  } else if (recipe.isFlat) {
    found = rest;
  } else if (isNarrowUnion(rest)) {
    found = own(recipe.left);
    found = unite(found, own(recipe.detail));
  } else if (!recipe.hasNoOwn) {
    found = change(rest, {Transfer::Kind::Own}, true);
  }
  recipes_[reads].knowsOwn = true;
  return recipes_[reads].own = found;
}

Reads ReadSets::all(Reads reads) {
  while (reads != kNone && recipes_[reads].kind == Recipe::Kind::Place)
    reads = recipes_[reads].left;
  if (reads == kNone || recipes_[reads].isFlat) return reads;
  return change(reads, {Transfer::Kind::All}, true);
}

Reads ReadSets::withoutOwn(Reads reads) {
  return reads == kNone || recipes_[reads].isFlat ? kNone
                                                  : change(reads, {Transfer::Kind::Inner}, false);
}

Reads ReadSets::select(Reads reads, Extent extent) {
  if (extent == Extent::Own) return own(reads);
  return extent == Extent::All ? all(reads) : reads;
}

Reads ReadSets::codeOf(Reads reads, ShapeId variable) {
  return change(reads, {.kind = Transfer::Kind::Code, .detail = variable}, true);
}

Reads ReadSets::delaying(Reads reads, Trail step) {
  return change(reads, {.kind = Transfer::Kind::Delay, .step = step}, true);
}

Reads ReadSets::meantBy(const Item& item, Reads value) {
  const Reads part = partOf(value, item.part);
  // Then `extent` and `codeOf` are about what comes out of the function, and stay in the item.
  if (item.hasVia()) return part;
  const Reads selected = select(part, item.extent);
  return item.codeOf == kNone ? selected : codeOf(selected, item.codeOf);
}

void ReadSets::pour(const Recipe& recipe, NodeId to) {
  switch (recipe.kind) {
    case Recipe::Kind::Single:
      return solver_.add(to, singles_[recipe.detail].read, {singles_[recipe.detail].trail});
    case Recipe::Kind::Node: return;
    case Recipe::Kind::Union: pending_.insert(pending_.end(), {recipe.detail, recipe.left}); return;
    case Recipe::Kind::Place: {
      const Transfer placing{.kind = Transfer::Kind::Place, .detail = recipe.detail};
      if (recipes_[recipe.left].kind != Recipe::Kind::Single) {
        return solver_.connect(nodeOf(recipe.left), to, placing);
      }
      Single placed = singles_[recipes_[recipe.left].detail];
      passValue(solver_.catalogue().paths, solver_.detail(), placing, placed.read);
      return solver_.add(to, placed.read, {placed.trail});
    }
    case Recipe::Kind::Part:
      return solver_.connect(solver_.partOf(nodeOf(recipe.left), Label::fromBits(recipe.detail)),
                             to);
    case Recipe::Kind::Changed: {
      const NodeId from = nodeOf(recipe.left);
      return solver_.connect(from, to, transfers_[recipe.detail]);
    }
    case Recipe::Kind::Output: return solver_.connect(recipe.left, to, transfers_[recipe.detail]);
  }
}

NodeId ReadSets::nodeOf(Reads reads) {
  if (reads == kNone) return kNone;
  if (recipes_[reads].node != kNone) return recipes_[reads].node;
  // Each node is made first and filled later, since a recipe may be as deep as a program is long.
  const NodeId node = recipes_[reads].node = solver_.node();
  unfilled_.push_back(reads);
  if (std::exchange(isFilling_, true)) return node;
  while (!unfilled_.empty()) {
    const Reads whole = unfilled_.back();
    unfilled_.pop_back();
    const NodeId to = recipes_[whole].node;
    for (pending_.push_back(whole); !pending_.empty();) {
      solver_.budget().spend();
      Recipe& part = recipes_[pending_.back()];
      pending_.pop_back();
      if (std::exchange(part.pouredInto, to) == to) continue;
      const bool hasNode = part.node != kNone && part.node != to;
      if (hasNode && part.kind != Recipe::Kind::Single) {
        solver_.connect(part.node, to);
      } else {
        pour(Recipe(part), to);
      }
    }
  }
  isFilling_ = false;
  return node;
}

void ReadSets::fill(Reads reads, NodeId to, const Item& form, Trails trails) {
  if (reads == kNone) return;
  const Recipe recipe = recipes_[reads];
  if (recipe.kind == Recipe::Kind::Single) {
    const Single& only = singles_[recipe.detail];
    solver_.add(to, dsec::fill(solver_.catalogue(), solver_.detail(), form, only.read),
                {solver_.trails().join(only.trail, trails.source), trails.sink});
  } else if (recipe.kind == Recipe::Kind::Place && form.at == kWholeValue && !form.hasVia() &&
             recipes_[recipe.left].kind == Recipe::Kind::Single) {
    Item placed = form;
    placed.at = solver_.catalogue().paths.of(Label::fromBits(recipe.detail));
    fill(recipe.left, to, placed, trails);
  } else if (isNarrowUnion(reads)) {
    fill(recipe.left, to, form, trails);
    fill(recipe.detail, to, form, trails);
  } else {
    solver_.fill(nodeOf(reads), to, form, trails);
  }
}

Guard ReadSets::extend(Guard guard, Reads reads) {
  constexpr std::uint32_t kAdditionsInABlock = 32;
  if (reads == kNone) return guard;
  const Reads recent = unite(reads, guard.recent);
  if (guard.additions < kAdditionsInABlock) return {recent, guard.additions + 1, guard.older};
  Block block{recent, 1, guard.older};
  while (block.older != kNone && blocks_[block.older].size == block.size) {
    const Block older = blocks_[block.older];
    block = {unite(block.reads, older.reads), 2 * block.size, older.older};
  }
  blocks_.push_back(block);
  return {.older = static_cast<std::uint32_t>(blocks_.size() - 1)};
}

}  // namespace dsec
