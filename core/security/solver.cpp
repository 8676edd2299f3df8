#include "core/security/solver.h"

#include <algorithm>
#include <utility>

namespace dsec {
namespace {

constexpr std::uint32_t kSmallNode = 8;

std::size_t hashOfFact(NodeId node, const Item& item) {
  std::uint64_t hash = node;
  for (const std::uint32_t part : std::initializer_list<std::uint32_t>{
           static_cast<std::uint32_t>(item.kind), item.source.bits(), item.sink.bits(), item.pairs,
           item.elsewhere.position, item.elsewhere.domain, item.elsewhere.origin, item.bound,
           item.site, item.spawnSite, item.valueSite}) {
    hash = (hash + part) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32U;
  }
  return hash;
}

bool canBeBlamed(const Item& item) {
  if (item.kind == Item::Kind::Read) return item.source.kind() == Atom::Kind::BoundPosition;
  return item.kind != Item::Kind::Wait;
}

}  // namespace

Solver::Solver(Catalogue& catalogue, std::span<const Typing> group, bool isTracing, Demand weakened)
    : catalogue_(catalogue),
      group_(group),
      isTracing_(isTracing),
      weakened_(weakened),
      budget_(expressionCount(group), "effect") {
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

NodeId Solver::nodeWith(const Item& item, Trails trails) {
  Item normal = item;
  if (!normalise(catalogue_, normal)) return kNone;
  const NodeId holder = node();
  add(holder, normal, trails);
  return holder;
}

NodeId Solver::derive(NodeId from, const Transfer& transfer) {
  if (from == kNone) return kNone;
  const NodeId derived = node();
  connect(from, derived, transfer);
  return derived;
}

void Solver::connect(NodeId from, NodeId to, const Transfer& transfer) {
  if (from == kNone) return;
  edges_.push_back({to, kNone, transfer});
  link(from, edges_.size() - 1, false);
}

void Solver::demand(NodeId reads, NodeId writes, NodeId to, LevelId position, bool isDirect) {
  if (reads == kNone || writes == kNone) return;
  crosses_.push_back({reads, writes, to, position, isDirect && isTracing_});
  link(reads, crosses_.size() - 1, true);
  link(writes, crosses_.size() - 1, true);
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
  if (!normalise(catalogue_, item) || !isNew(node, item)) return;
  budget_.spendOnObject();
  const auto fact = static_cast<std::uint32_t>(facts_.size());
  facts_.push_back({item, trails, node});
  Node& holder = nodes_[node];
  (holder.lastFact == kNone ? holder.firstFact : facts_[holder.lastFact].next) = fact;
  holder.lastFact = fact;
  if (++holder.factCount > kSmallNode) {
    const std::uint32_t from = holder.factCount == kSmallNode + 1 ? holder.firstFact : fact;
    for (std::uint32_t each = from; each != kNone; each = facts_[each].next) index(each);
  }
  if (holder.firstLink != kNone) enqueue(node);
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
      Edge& edge = edges_[links_[link].index];
      for (std::uint32_t fact; (fact = factAfter(node, edge.seen)) != kNone; edge.seen = fact) {
        if (!facts_[fact].isImplied) pass(edge, facts_[fact]);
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
  Item demand{.kind = Item::Kind::Demand,
              .isDirect = cross.isDirect,
              .source = source.item.source,
              .sink = sink.item.sink,
              .inForce = source.item.inForce,
              .site = sink.item.site};
  if (cross.position != kNone) settleAt(cross.position, demand);
  add(cross.to, demand, {source.trails.source, sink.trails.sink});
}

void Solver::pass(const Edge& edge, Fact fact) {
  const Transfer& transfer = edge.transfer;
  budget_.spend(1 + weightOf(fact.item.inForce, transfer.inForce) +
                weightOf(fact.item.tested, transfer.tested));
  Item item = fact.item;
  if (transfer.site != kNone) adoptSites(transfer, item);
  if (!transform(transfer, item) || isOneSiteTooMany(edge, item)) return;
  add(edge.to, item, isTracing_ ? extend(transfer, fact, item) : Trails{});
}

bool Solver::isOneSiteTooMany(const Edge& edge, const Item& item) {
  if (!isTracing_ || edge.transfer.elsewhere.position == kNone || item.kind != Item::Kind::Write)
    return false;
  return ++sitesOfWrite_[{edge.to, item.sink.bits()}] > kMostSitesOfOneItem;
}

bool Solver::transform(const Transfer& transfer, Item& item) {
  switch (transfer.kind) {
    case Transfer::Kind::Copy: return true;
    case Transfer::Kind::Call:
      if (weakened_ == Demand::BoundPosition && transfer.elsewhere.position != kNone &&
          item.kind == Item::Kind::Read) {
        return false;
      }
      if (weakened_ == Demand::SpawnBody && transfer.elsewhere.position != kNone &&
          item.kind == Item::Kind::Write) {
        return false;
      }
      return passCall(catalogue_.lattice, transfer, item);
    case Transfer::Kind::Fit: return passFit(catalogue_, transfer, item);
    case Transfer::Kind::Findings: return item.isFinding();
    case Transfer::Kind::Unsettled:
      item.isJudged = item.kind == Item::Kind::Migrates;
      return !item.isFinding();
    default: return passSelection(catalogue_.lattice, transfer, item);
  }
}

// An error goes in the declaration whose check found it, also within a recursive group.
void Solver::adoptSites(const Transfer& transfer, Item& item) const {
  if (!canBeBlamed(item)) return;
  const auto isForeign = [&](GroupExprId site) {
    return group_.size() > 1 && memberAt(group_, site) != memberAt(group_, transfer.site);
  };
  if (item.site == kNone || isForeign(item.site)) item.site = transfer.site;
  if (item.spawnSite != kNone && isForeign(item.spawnSite)) item.spawnSite = transfer.site;
}

Trails Solver::extend(const Transfer& transfer, const Fact& fact, const Item& result) {
  const Trail step = transfer.step;
  if (result.kind == Item::Kind::Write) {
    const bool isOfCall = fact.item.kind == Item::Kind::Call;
    return {kNone, trails_.join(isOfCall ? fact.trails.source : fact.trails.sink, step)};
  }
  Trails trails{trails_.join(fact.trails.source, step)};
  if (result.kind == Item::Kind::Demand || fact.item.elsewhere.domain != kNone) {
    trails.sink = trails_.join(fact.trails.sink, step);
  } else if (result.elsewhere.domain != kNone) {
    trails.sink = transfer.spawnStep;
  }
  return trails;
}

}  // namespace dsec
