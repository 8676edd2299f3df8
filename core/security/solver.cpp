#include "core/security/solver.h"

#include <algorithm>
#include <utility>

namespace dsec {
namespace {

constexpr std::uint32_t kSmallNode = 8;
/// Following values takes up to about so many times the steps of the effects alone.
constexpr std::size_t kCostOfValues = 4;
/// Past so many facts that less detail would merge, the analysis gives up.
constexpr std::size_t kMostDeepFacts = 20'000;
constexpr std::size_t kDeepFactsPerExpression = 100;
/// One place that may not end is enough to keep a function out of `atomic`. Keeping all would cost
/// quadratically where many functions meet in one cell.
constexpr std::uint8_t kMostEndlessSites = 4;

std::size_t hashOfFact(NodeId node, const Item& item) {
  std::uint64_t hash = node;
  for (const std::uint32_t part : std::initializer_list<std::uint32_t>{
           static_cast<std::uint32_t>(item.kind), item.source.bits(), item.sink.bits(), item.pairs,
           item.part, item.at, item.via.bits(), item.viaPart, item.elsewhere.position,
           item.elsewhere.domain, item.elsewhere.origin, item.bound, item.site, item.spawnSite,
           item.valueSite, item.viaCall, item.sinkCall}) {
    hash = (hash + part) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32U;
  }
  return hash;
}

bool canBeBlamed(const Item& item) {
  if (item.kind == Item::Kind::Read) return item.source.kind() == Atom::Kind::BoundPosition;
  return item.kind != Item::Kind::Wait && item.kind != Item::Kind::Returns;
}

std::uint16_t bitOf(Item::Kind kind) { return 1U << static_cast<unsigned>(kind); }

}  // namespace

Solver::Solver(Catalogue& catalogue, std::span<const Typing> group, const SolverOptions& options)
    : catalogue_(catalogue),
      group_(group),
      isTracing_(options.isTracing),
      followsValues_(options.followsValues),
      weakened_(options.weakened),
      detail_(options.detail),
      deepFactsLeft_(options.mayBeRepeated && detail_ != Detail::Outermost
                         ? kMostDeepFacts + kDeepFactsPerExpression * expressionCount(group)
                         : 0),
      budget_(expressionCount(group), "effect", options.followsValues ? kCostOfValues : 1) {
  const std::size_t expected = std::min<std::size_t>(expressionCount(group), 1024) + 8;
  nodes_.reserve(2 * expected);
  facts_.reserve(expected);
  edges_.reserve(2 * expected);
  links_.reserve(2 * expected);
  queue_.reserve(2 * expected);
}

NodeId Solver::node() {
  budget_.spend(4);
  nodes_.emplace_back();
  return static_cast<NodeId>(nodes_.size() - 1);
}

NodeId Solver::derive(NodeId from, const Transfer& transfer) {
  if (from == kNone) return kNone;
  const NodeId derived = node();
  connect(from, derived, transfer);
  return derived;
}

void Solver::connect(NodeId from, NodeId to, const Transfer& transfer) {
  if (from == kNone) return;
  if (to != kNone) nodes_[to].isFed = true;
  edges_.push_back({to, kNone, transfer});
  link(from, edges_.size() - 1, false);
}

void Solver::demand(NodeId reads, NodeId writes, NodeId to, LevelId position) {
  if (reads == kNone || writes == kNone) return;
  if (to != kNone) nodes_[to].isFed = true;
  crosses_.push_back({reads, writes, to, position});
  link(reads, crosses_.size() - 1, true);
  link(writes, crosses_.size() - 1, true);
}

void Solver::fill(NodeId reads, NodeId to, const Item& form, Trails trails) {
  forms_.push_back({form, trails});
  connect(reads, to,
          {.kind = Transfer::Kind::Fill, .detail = static_cast<std::uint32_t>(forms_.size() - 1)});
}

NodeId Solver::partOf(NodeId value, Label label) {
  const auto [place, isNew] = outermostOf_.try_emplace(value, kNone);
  if (isNew) place->second = derive(value, {Transfer::Kind::Split});
  return sortedPart(place->second, label);
}

NodeId Solver::sortedPart(NodeId outermost, Label label) {
  const auto [place, isNew] =
      partsOf_.try_emplace(std::uint64_t{outermost} << 32U | label.bits(), kNone);
  if (isNew)
    place->second = derive(outermost, {.kind = Transfer::Kind::Descend, .detail = label.bits()});
  return place->second;
}

bool Solver::mayHold(NodeId node, std::initializer_list<Item::Kind> kinds) const {
  return node != kNone &&
         (!isComplete(node) || std::any_of(kinds.begin(), kinds.end(), [&](Item::Kind kind) {
           return (nodes_[node].kinds & bitOf(kind)) != 0;
         }));
}

bool Solver::mayHoldOtherThan(NodeId node, Item::Kind kind) const {
  return node != kNone && (!isComplete(node) || (nodes_[node].kinds & ~bitOf(kind)) != 0);
}

void Solver::link(NodeId node, std::size_t index, bool isCross) {
  budget_.spendOnObject();
  const auto link = static_cast<std::uint32_t>(links_.size());
  links_.push_back({static_cast<std::uint32_t>(index), isCross});
  Node& from = nodes_[node];
  (from.lastLink == kNone ? from.firstLink : links_[from.lastLink].next) = link;
  from.lastLink = link;
  if (from.factCount > 0) enqueue(node);
}

void Solver::enqueue(NodeId node) {
  if (!std::exchange(nodes_[node].isQueued, true)) queue_.push_back(node);
}

void Solver::add(NodeId node, Item item, Trails trails) {
  budget_.spend(4);
  const bool isEndless = item.kind == Item::Kind::Endless;
  if (isEndless && nodes_[node].endlessCount == kMostEndlessSites) return;
  if (!normalise(catalogue_, item) || !isNew(node, item)) return;
  if (isEndless) ++nodes_[node].endlessCount;
  if (deepFactsLeft_ > 0 && isDeep(item) && --deepFactsLeft_ == 0) throw TooDetailed();
  budget_.spendOnObject();
  const auto fact = static_cast<std::uint32_t>(facts_.size());
  facts_.push_back({item, trails, node});
  Node& holder = nodes_[node];
  (holder.lastFact == kNone ? holder.firstFact : facts_[holder.lastFact].next) = fact;
  holder.lastFact = fact;
  holder.kinds |= bitOf(item.kind);
  if (++holder.factCount > kSmallNode) {
    const std::uint32_t from = holder.factCount == kSmallNode + 1 ? holder.firstFact : fact;
    for (std::uint32_t each = from; each != kNone; each = facts_[each].next) index(each);
  }
  if (holder.firstLink != kNone) enqueue(node);
}

bool Solver::isDeep(const Item& item) const {
  const auto isCut = [&](PathId path) {
    return path != kWholeValue && !catalogue_.paths.fits(path, stepBelow(detail_));
  };
  return isCut(item.part) || isCut(item.viaPart) || isCut(item.at);
}

/// What relating two policies may cost.
std::size_t Solver::weightOf(PolicyId left, PolicyId right) const {
  if (left == right || left == kNoPolicy || right == kNoPolicy) return 0;
  const Lattice& lattice = catalogue_.lattice;
  return 32 + lattice.pairsOf(left).size() + lattice.pairsOf(right).size();
}

// Keeping only the strictest of like items stops the policies of a call tree from multiplying.
bool Solver::isImpliedBy(Fact& known, const Item& item) {
  if (!known.item.isLike(item)) return false;
  budget_.spend(1 + weightOf(known.item.inForce, item.inForce) +
                weightOf(known.item.tested, item.tested));
  if (implies(catalogue_.lattice, known.item, item)) return true;
  known.isImplied = known.isImplied || implies(catalogue_.lattice, item, known.item);
  return false;
}

bool Solver::isNew(NodeId node, const Item& item) {
  if (nodes_[node].factCount <= kSmallNode) {
    for (std::uint32_t fact = nodes_[node].firstFact; fact != kNone; fact = facts_[fact].next) {
      if (isImpliedBy(facts_[fact], item)) return false;
    }
    return true;
  }
  const std::size_t mask = table_.size() - 1;
  for (std::size_t place = hashOfFact(node, item) & mask; table_[place] != kNone;
       place = (place + 1) & mask) {
    Fact& known = facts_[table_[place]];
    if (known.node == node && isImpliedBy(known, item)) return false;
  }
  return true;
}

void Solver::index(std::uint32_t fact) {
  const auto insert = [&](std::uint32_t each) {
    const std::size_t mask = table_.size() - 1;
    std::size_t place = hashOfFact(facts_[each].node, facts_[each].item) & mask;
    while (table_[place] != kNone) place = (place + 1) & mask;
    table_[place] = each;
  };
  if (++indexed_ * 2 > table_.size()) {
    std::vector<std::uint32_t> known(std::max<std::size_t>(64, table_.size() * 4), kNone);
    known.swap(table_);
    // In the order of their arrival, so that a search meets like items in an order free of ids.
    std::erase(known, kNone);
    std::sort(known.begin(), known.end());
    for (const std::uint32_t each : known) insert(each);
  }
  insert(fact);
}

std::vector<NodeId> Solver::suspend() { return std::exchange(queue_, {}); }

std::uint32_t Solver::factAfter(NodeId node, std::uint32_t seen) const {
  return seen == kNone ? nodes_[node].firstFact : facts_[seen].next;
}

void Solver::solve() {
  // By index, since the queue grows meanwhile.
  for (std::size_t next = 0; next < queue_.size(); ++next) {  // NOLINT(modernize-loop-convert)
    const NodeId node = queue_[next];
    nodes_[node].isQueued = false;
    for (std::uint32_t link = nodes_[node].firstLink; link != kNone; link = links_[link].next) {
      budget_.spend();
      if (links_[link].isCross) {
        advance(crosses_[links_[link].index]);
        continue;
      }
      // Passing an input adds edges, so this one is not held by reference.
      const std::uint32_t index = links_[link].index;
      std::uint32_t fact = factAfter(node, edges_[index].seen);
      if (fact == kNone) continue;
      const Edge edge = edges_[index];
      for (; fact != kNone; fact = facts_[fact].next) {
        if (!facts_[fact].isImplied) pass(edge.to, edge.transfer, facts_[fact]);
        edges_[index].seen = fact;
      }
    }
  }
  queue_.clear();
}

void Solver::advance(Cross& cross) {
  const auto forEachSeen = [&](NodeId node, std::uint32_t seen, auto visit) {
    for (std::uint32_t fact = kNone; fact != seen;) visit(fact = factAfter(node, fact));
  };
  for (std::uint32_t read; (read = factAfter(cross.reads, cross.seenRead)) != kNone;) {
    budget_.spend();
    cross.seenRead = read;
    forEachSeen(cross.writes, cross.seenWrite,
                [&](std::uint32_t write) { combine(cross, read, write); });
  }
  for (std::uint32_t write; (write = factAfter(cross.writes, cross.seenWrite)) != kNone;) {
    budget_.spend();
    cross.seenWrite = write;
    forEachSeen(cross.reads, cross.seenRead,
                [&](std::uint32_t read) { combine(cross, read, write); });
  }
}

void Solver::combine(const Cross& cross, std::uint32_t read, std::uint32_t write) {
  const Fact& source = facts_[read];
  const Fact& sink = facts_[write];
  const Item form{.kind = Item::Kind::Demand,
                  .sink = sink.item.sink,
                  .elsewhere = {cross.position},
                  .site = sink.item.site};
  add(cross.to, dsec::fill(catalogue_, detail_, form, source.item),
      {source.trails.source, sink.trails.sink});
}

void Solver::pass(NodeId to, const Transfer& transfer, Fact fact) {
  budget_.spend(1 + weightOf(fact.item.inForce, transfer.inForce) +
                weightOf(fact.item.tested, transfer.tested));
  Item item = fact.item;
  if (transfer.kind == Transfer::Kind::Fill) {
    const Form& form = forms_[transfer.detail];
    return add(to, dsec::fill(catalogue_, detail_, form.item, item),
               {trails_.join(fact.trails.source, form.trails.source), form.trails.sink});
  }
  if (transfer.kind == Transfer::Kind::Split && item.at != kWholeValue) {
    to = sortedPart(to, catalogue_.paths.first(item.at));
    item.at = catalogue_.paths.rest(item.at);
  }
  if (transfer.onlyInputs && !item.source.isInput()) return;
  if (transfer.site != kNone) adoptSites(transfer, item);
  if (!transform(transfer, item) || isOneSiteTooMany(to, transfer, item)) return;
  if (transfer.isCall() && item.source.isInput()) {
    const CallNumber number = detail_ == Detail::Outermost ? callNumber(0) : transfer.number;
    if (item.hasVia() && item.viaCall == kNoCall) item.viaCall = number;
    if (item.kind == Item::Kind::Feeds && item.sinkCall == kNoCall) item.sinkCall = number;
    return substitute(to, transfer, fact, item);
  }
  add(to, item, isTracing_ ? extend(transfer, fact, item) : Trails{});
}

/// Adds `form`, which speaks of an input, for each read that the call has there.
void Solver::substitute(NodeId to, const Transfer& call, const Fact& fact, const Item& form) {
  const bool isClosure = form.source.kind() == Atom::Kind::Closure;
  const Reads given = sets_.meantBy(form, isClosure ? call.inputs.closure : call.inputs.argument);
  if (given == kNone) return;
  const bool hasSink = form.kind == Item::Kind::Demand || form.kind == Item::Kind::Feeds;
  sets_.fill(given, to, form,
             {trailOfUse(call, fact), hasSink ? trails_.join(fact.trails.sink, call.step) : kNone});
}

Trail Solver::trailOfUse(const Transfer& call, const Fact& fact) {
  if (fact.trails.source != kNone || call.site == kNone) return fact.trails.source;
  if (fact.item.kind == Item::Kind::Wait)
    return step({.kind = Step::Kind::Wait, .site = call.site});
  if (fact.item.kind != Item::Kind::Demand) return kNone;
  const bool isClosure = fact.item.source.kind() == Atom::Kind::Closure;
  return step(
      {Step::Kind::Guard, isClosure ? Demand::BoundClosure : Demand::BoundArgument, call.site});
}

bool Solver::isOneSiteTooMany(NodeId to, const Transfer& transfer, const Item& item) {
  if (!isTracing_ || transfer.elsewhere.position == kNone || item.kind != Item::Kind::Write)
    return false;
  return ++sitesOfWrite_[{to, item.sink.bits()}] > kMostSitesOfOneItem;
}

bool Solver::transform(const Transfer& transfer, Item& item) {
  switch (transfer.kind) {
    case Transfer::Kind::Copy:
    case Transfer::Kind::Split:
    case Transfer::Kind::Fill: break;
    case Transfer::Kind::Call:
    case Transfer::Kind::Wrap:
      if (transfer.elsewhere.position != kNone &&
          ((weakened_ == Demand::BoundPosition && item.kind == Item::Kind::Read) ||
           (weakened_ == Demand::SpawnBody && item.kind == Item::Kind::Write))) {
        return false;
      }
      return passCall(catalogue_.lattice, transfer, item);
    case Transfer::Kind::Result:
    case Transfer::Kind::Waits:
    case Transfer::Kind::Writes: return passSelection(catalogue_.lattice, transfer, item);
    case Transfer::Kind::Fit: return passFit(catalogue_, transfer, item);
    case Transfer::Kind::MustEnd: return weakened_ != Demand::AtomicEnds && passMustEnd(item);
    case Transfer::Kind::Findings: return item.isFinding();
    case Transfer::Kind::Unsettled:
      item.isJudged = item.kind == Item::Kind::Migrates;
      return !item.isFinding();
    case Transfer::Kind::Own:
    case Transfer::Kind::All:
    case Transfer::Kind::Inner:
    case Transfer::Kind::Code:
    case Transfer::Kind::Delay:
    case Transfer::Kind::Place:
    case Transfer::Kind::Descend: return passValue(catalogue_.paths, detail_, transfer, item);
  }
  return true;
}

// An error goes in the declaration whose check found it, also within a recursive group.
void Solver::adoptSites(const Transfer& transfer, Item& item) const {
  if (!canBeBlamed(item)) return;
  const auto isForeign = [&](GroupExprId site) {
    return group_.size() > 1 && memberAt(group_, site) != memberAt(group_, transfer.site);
  };
  if (item.site == kNone || transfer.takesBlame || isForeign(item.site)) item.site = transfer.site;
  if (item.spawnSite != kNone && isForeign(item.spawnSite)) item.spawnSite = transfer.site;
}

Trails Solver::extend(const Transfer& transfer, const Fact& fact, const Item& result) {
  const Trail step = transfer.step;
  if (result.kind == Item::Kind::Write) {
    const bool isOfCall = fact.item.kind == Item::Kind::Call;
    return {kNone, trails_.join(isOfCall ? fact.trails.source : fact.trails.sink, step)};
  }
  Trails trails{trails_.join(fact.trails.source, step)};
  if (result.kind == Item::Kind::Demand || result.kind == Item::Kind::Feeds ||
      fact.item.elsewhere.domain != kNone) {
    trails.sink = trails_.join(fact.trails.sink, step);
  } else if (result.elsewhere.domain != kNone) {
    trails.sink = transfer.spawnStep;
  }
  return trails;
}

}  // namespace dsec
