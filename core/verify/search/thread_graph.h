#pragma once

#include <cstdint>
#include <functional>
#include <set>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/verify/search/contents.h"
#include "core/verify/search/meter.h"

namespace dsec::verify {

using NodeId = std::uint32_t;

/// Why a search that found nothing proves nothing.
struct Gaps {
  std::set<Term> sampledCells;
  bool outOfStates = false;
  bool tooLarge = false;

  [[nodiscard]] bool any() const { return outOfStates || tooLarge || !sampledCells.empty(); }
};

/// Every state that one thread can reach, whatever the store holds at each step, from some starting
/// threads and through their spawns. Cells are anonymous. Nodes are in breadth-first order.
class ThreadGraph {
 public:
  struct Edge {
    NodeId from;
    std::uint32_t input;
    NodeId next;
    NodeId child;
  };
  struct Node {
    Term thread = kNone;
    const Redex* redex = nullptr;
    std::uint32_t reachedBy = kNone;  ///< The first edge to it; none for a start.
    bool explored = false;            ///< Its edges are known.
  };

  /// Also teaches `contents` the functions and lists that the threads store. Stops early at a node
  /// for which `isGoal` holds.
  ThreadGraph(Machine& machine, Contents& contents, std::span<const Term> starts,
              std::size_t maxStates, Meter& meter,
              const std::function<bool(const Redex&)>& isGoal = {});

  /// The node of a thread with named cells; kNone past the bound.
  [[nodiscard]] NodeId find(Term thread) const;
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const Edge& edge(std::uint32_t id) const { return edges_[id]; }
  /// The edges whose `next` or `child` is this node.
  [[nodiscard]] std::span<const std::uint32_t> edgesInto(NodeId node) const;
  [[nodiscard]] NodeId goal() const { return goal_; }
  [[nodiscard]] const Gaps& gaps() const { return gaps_; }

  /// For each node, the fewest steps to one of `targets`, or kNone. Only edges that `follows`
  /// accepts, with the node that they lead to, are taken.
  [[nodiscard]] std::vector<std::uint32_t> distancesTo(
      std::vector<NodeId> targets,
      const std::function<bool(const Edge&, NodeId)>& follows = {}) const;

 private:
  void explore(Contents& contents, std::span<const Term> starts, std::size_t maxStates,
               Meter& meter, const std::function<bool(const Redex&)>& isGoal);
  void expand(NodeId id, Contents& contents);
  NodeId add(Term thread, std::uint32_t reachedBy);
  void indexEdges();

  Machine& machine_;
  std::vector<Node> nodes_;
  std::vector<Edge> edges_;
  std::unordered_map<Term, NodeId> ids_;
  std::vector<std::uint32_t> incoming_;
  std::vector<std::uint32_t> incomingStart_;
  NodeId goal_ = kNone;
  Gaps gaps_;
};

}  // namespace dsec::verify
