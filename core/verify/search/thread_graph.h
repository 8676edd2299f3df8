#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/verify/search/explorer.h"

namespace dsec::verify {

using StateId = std::uint32_t;

/// Every state that one thread can reach, whatever the store holds at each step, from some starting
/// threads and through their spawns. States are in breadth-first order, and their threads are
/// `Terms::canonical`.
class ThreadGraph {
 public:
  struct Edge {
    const Transition* step;
    StateId from;
    StateId next;
    StateId child;
  };
  struct State {
    Term thread = kNone;
    std::uint32_t reachedBy = kNone;  ///< The first edge to it; none for a start.
    bool explored = false;            ///< All its edges are known.
  };
  using IsGoal = std::function<bool(const Transition&)>;

  /// Also teaches the explorer the functions and lists that the threads store. Stops early at a
  /// step for which `isGoal` holds.
  ThreadGraph(Explorer& explorer, std::span<const Term> starts, std::size_t maxStates,
              const IsGoal& isGoal = {});

  /// kNone past the bound.
  [[nodiscard]] StateId find(Term thread) const;
  [[nodiscard]] const std::vector<State>& states() const { return states_; }
  [[nodiscard]] const std::vector<Edge>& edges() const { return edges_; }
  /// The edges whose `next` or `child` is this state.
  [[nodiscard]] std::span<const std::uint32_t> edgesInto(StateId state) const;
  /// The steps from a start to the goal, which is the last. Empty if none was found.
  [[nodiscard]] std::vector<const Transition*> pathToGoal() const;

  /// For each state, the fewest steps to one of `targets`, or kNone. Only edges that `follows`
  /// accepts, with the state that they lead to, are taken.
  [[nodiscard]] std::vector<std::uint32_t> distancesTo(
      const std::vector<StateId>& targets,
      const std::function<bool(const Edge&, StateId)>& follows = {}) const;

 private:
  void explore(std::span<const Term> starts, std::size_t maxStates, const IsGoal& isGoal);
  void expand(StateId id, const IsGoal& isGoal);
  bool teach();
  StateId add(Term thread, std::uint32_t reachedBy);
  void indexEdges();

  Explorer& explorer_;
  std::vector<State> states_;
  std::vector<Edge> edges_;
  std::unordered_map<Term, StateId> ids_;
  std::vector<std::uint32_t> incoming_;
  std::vector<std::uint32_t> incomingStart_;
  std::uint32_t goal_ = kNone;  ///< An edge.
};

}  // namespace dsec::verify
