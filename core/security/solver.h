#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/security/read_sets.h"

namespace dsec {

/// Of the places where a local function or spawned code does one and the same thing, so many are
/// traced further. Otherwise a chain of either would have quadratically many.
inline constexpr std::size_t kMostSitesOfOneItem = 64;

struct SolverOptions {
  /// Keep where each item comes from. That costs more, so it is done only to explain.
  bool isTracing = false;
  /// Without this no value carries anything, which is enough to learn what code declassifies.
  bool followsValues = true;
  Demand weakened = Demand::None;
  Detail detail = Detail::Full;
  bool mayBeRepeated = false;  ///< It may throw TooDetailed.
};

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

  /// `group` tells whose a site is.
  Solver(Catalogue& catalogue, std::span<const Typing> group, const SolverOptions& options);
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;

  NodeId node();

  void add(NodeId node, Item item, Trails trails = {});
  void connect(NodeId from, NodeId to, const Transfer& transfer = {});
  /// A new node with what passes from `from`.
  NodeId derive(NodeId from, const Transfer& transfer);
  /// Adds to `to` a Demand for each read and each write; those of a thread at `position`, if given.
  void demand(NodeId reads, NodeId writes, NodeId to, LevelId position = kNone);
  /// Adds `form` to `to` once for each read; see `fill` in transfer.h.
  void fill(NodeId reads, NodeId to, const Item& form, Trails trails);
  /// What one part of a value carries. However many are asked for, the value is gone through once.
  NodeId partOf(NodeId value, Label label);
  /// Promises that nothing more is added to `node`.
  void complete(NodeId node) { nodes_[node].isComplete = true; }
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

  [[nodiscard]] std::uint32_t sizeOf(NodeId node) const { return nodes_[node].factCount; }
  [[nodiscard]] bool isComplete(NodeId node) const { return nodes_[node].isComplete; }
  /// Whether items come into it from other nodes.
  [[nodiscard]] bool isFed(NodeId node) const { return nodes_[node].isFed; }
  /// False only if the node is complete, and has no item of these kinds.
  [[nodiscard]] bool mayHold(NodeId node, std::initializer_list<Item::Kind> kinds) const;
  [[nodiscard]] bool mayHoldOtherThan(NodeId node, Item::Kind kind) const;
  /// The trail from an input to what `fact` says of it. A bound has none, so `call` stands in.
  Trail trailOfUse(const Transfer& call, const Fact& fact);

  [[nodiscard]] bool followsValues() const { return followsValues_; }
  [[nodiscard]] bool isWeakened(Demand demand) const { return weakened_ == demand; }
  [[nodiscard]] Detail detail() const { return detail_; }
  [[nodiscard]] bool isTracing() const { return isTracing_; }
  [[nodiscard]] GroupExprId siteIfTracing(GroupExprId site) const {
    return isTracing_ ? site : kNone;
  }
  Trail step(const Step& step) { return isTracing_ ? trails_.add(step) : kNone; }
  ReadSets& sets() { return sets_; }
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
    std::uint16_t kinds = 0;  ///< A bit for each kind of item in it.
    bool isQueued = false;
    bool isComplete = false;
    bool isFed = false;
    std::uint8_t endlessCount = 0;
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
    std::uint32_t seenRead = kNone;
    std::uint32_t seenWrite = kNone;
  };
  struct Form {
    Item item;
    Trails trails;
  };
  struct Link {
    std::uint32_t index;
    bool isCross;
    std::uint32_t next = kNone;
  };

  [[nodiscard]] bool isDeep(const Item& item) const;
  bool isNew(NodeId node, const Item& item);
  bool isImpliedBy(Fact& known, const Item& item);
  void index(std::uint32_t fact);
  void link(NodeId node, std::size_t index, bool isCross);
  void enqueue(NodeId node);
  [[nodiscard]] std::uint32_t factAfter(NodeId node, std::uint32_t seen) const;
  void advance(Cross& cross);
  void combine(const Cross& cross, std::uint32_t read, std::uint32_t write);
  void pass(NodeId to, const Transfer& transfer, Fact fact);
  void substitute(NodeId to, const Transfer& call, const Fact& fact, const Item& form);
  NodeId sortedPart(NodeId outermost, Label label);
  bool isOneSiteTooMany(NodeId to, const Transfer& transfer, const Item& item);
  bool transform(const Transfer& transfer, Item& item);
  void adoptSites(const Transfer& transfer, Item& item) const;
  Trails extend(const Transfer& transfer, const Fact& fact, const Item& result);
  [[nodiscard]] std::size_t weightOf(PolicyId left, PolicyId right) const;

  Catalogue& catalogue_;
  std::span<const Typing> group_;
  bool isTracing_;
  bool followsValues_;
  Demand weakened_;
  Detail detail_;
  std::size_t deepFactsLeft_;  ///< 0 if they are not counted.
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
  std::vector<Form> forms_;
  /// For each value that is split: its outermost items. For those and a label: that part.
  std::unordered_map<NodeId, NodeId> outermostOf_;
  std::unordered_map<std::uint64_t, NodeId> partsOf_;
  ReadSets sets_{*this};
  TrailStore trails_;
  std::map<std::pair<NodeId, std::uint32_t>, std::size_t> sitesOfWrite_;
};

}  // namespace dsec
