#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "core/security/transfer.h"

namespace dsec {

/// A set of items. kNone is the empty set, and nothing is ever added to it.
using NodeId = std::uint32_t;

/// Of the places where a local function or spawned code does one and the same thing, so many are
/// traced further. Otherwise a chain of either would have quadratically many.
inline constexpr std::size_t kMostSitesOfOneItem = 64;

/// Finds the least sets of items that satisfy inclusions. It knows nothing of the language's rules.
class Solver {
 public:
  struct Fact {
    Item item;
    Trails trails;
    NodeId node = kNone;
    std::uint32_t next = kNone;
    bool isImplied = false;
  };

  /// With `isTracing`, items keep sites and trails. `group` tells whose a site is.
  Solver(Catalogue& catalogue, std::span<const Typing> group, bool isTracing, Demand weakened);

  NodeId node();
  NodeId nodeWith(const Item& item, Trails trails);

  void add(NodeId node, Item item, Trails trails = {});
  void connect(NodeId from, NodeId to, const Transfer& transfer = {});
  /// A new node with what passes from `from`.
  NodeId derive(NodeId from, const Transfer& transfer);
  /// Adds to `to` a Demand for each read and each write; those of a thread at `position`, if given.
  void demand(NodeId reads, NodeId writes, NodeId to, LevelId position = kNone,
              bool isDirect = false);

  void solve();
  /// Sets aside the work that is pending, to solve a part that is not connected to it.
  std::vector<NodeId> suspend();
  void resume(std::vector<NodeId> pending) { queue_ = std::move(pending); }

  template <typename Visit>
  void forEachFact(NodeId node, Visit visit) const {
    if (node == kNone) return;
    for (std::uint32_t fact = nodes_[node].firstFact; fact != kNone; fact = facts_[fact].next) {
      if (!facts_[fact].isImplied) visit(facts_[fact]);
    }
  }
  [[nodiscard]] bool isEmpty(NodeId node) const { return nodes_[node].factCount == 0; }

  [[nodiscard]] bool isTracing() const { return isTracing_; }
  [[nodiscard]] GroupExprId siteIfTracing(GroupExprId site) const {
    return isTracing_ ? site : kNone;
  }
  Trail step(const Step& step) { return isTracing_ ? trails_.add(step) : kNone; }
  TrailStore& trails() { return trails_; }
  Budget& budget() { return budget_; }
  [[nodiscard]] Catalogue& catalogue() const { return catalogue_; }

 private:
  struct Node {
    std::uint32_t firstFact = kNone;
    std::uint32_t lastFact = kNone;
    std::uint32_t factCount = 0;
    std::uint32_t firstLink = kNone;
    std::uint32_t lastLink = kNone;
    bool isQueued = false;
  };
  /// Each keeps the last fact that it has handled.
  struct Edge {
    NodeId to;
    std::uint32_t seen;
    Transfer transfer;
  };
  struct Cross {
    NodeId reads;
    NodeId writes;
    NodeId to;
    LevelId position;
    bool isDirect;
    std::uint32_t seenRead = kNone;
    std::uint32_t seenWrite = kNone;
  };
  struct Link {
    std::uint32_t index;
    bool isCross;
    std::uint32_t next = kNone;
  };

  bool isNew(NodeId node, const Item& item);
  bool isImpliedBy(Fact& known, const Item& item);
  void index(std::uint32_t fact);
  void link(NodeId node, std::size_t index, bool isCross);
  void enqueue(NodeId node);
  [[nodiscard]] std::uint32_t factAfter(NodeId node, std::uint32_t seen) const;
  void advance(Cross& cross);
  void combine(const Cross& cross, std::uint32_t read, std::uint32_t write);
  void pass(const Edge& edge, Fact fact);
  bool isOneSiteTooMany(const Edge& edge, const Item& item);
  bool transform(const Transfer& transfer, Item& item);
  void adoptSites(const Transfer& transfer, Item& item) const;
  Trails extend(const Transfer& transfer, const Fact& fact, const Item& result);
  [[nodiscard]] std::size_t weightOf(PolicyId left, PolicyId right) const;

  Catalogue& catalogue_;
  std::span<const Typing> group_;
  bool isTracing_;
  Demand weakened_;
  Budget budget_;
  std::vector<Node> nodes_;
  std::vector<Fact> facts_;
  std::vector<Edge> edges_;
  std::vector<Cross> crosses_;
  std::vector<Link> links_;
  std::vector<NodeId> queue_;
  /// The facts of large nodes, by all but their policies. Small nodes are searched in full.
  std::vector<std::uint32_t> table_;
  std::size_t indexed_ = 0;
  TrailStore trails_;
  std::map<std::pair<NodeId, std::uint32_t>, std::size_t> sitesOfWrite_;
};

}  // namespace dsec
