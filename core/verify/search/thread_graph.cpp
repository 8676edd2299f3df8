#include "core/verify/search/thread_graph.h"

#include <algorithm>
#include <numeric>

namespace dsec::verify {

ThreadGraph::ThreadGraph(Explorer& explorer, std::span<const Term> starts, std::size_t maxStates,
                         const IsGoal& isGoal)
    : explorer_(explorer) {
  // A stored function, once read, may store another.
  constexpr int kLessons = 3;
  explore(starts, maxStates, isGoal);
  for (int lesson = 0; lesson < kLessons && goal_ == kNone && teach(); ++lesson) {
    explore(starts, maxStates, isGoal);
  }
  indexEdges();
}

void ThreadGraph::explore(std::span<const Term> starts, std::size_t maxStates,
                          const IsGoal& isGoal) {
  states_.clear();
  edges_.clear();
  ids_.clear();
  const std::size_t costBefore = explorer_.cost();
  for (const Term start : starts) add(start, kNone);
  for (StateId id = 0; id < states_.size() && goal_ == kNone; ++id) {
    if (states_.size() > maxStates || explorer_.cost() - costBefore > maxStates) {
      explorer_.gaps.outOfStates = true;
      return;
    }
    explorer_.meter.countState();
    try {
      expand(id, isGoal);
    } catch (const TooLargeToFollow&) {
      explorer_.gaps.tooLarge = true;
    }
  }
}

void ThreadGraph::expand(StateId id, const IsGoal& isGoal) {
  const Term thread = states_[id].thread;
  const Action& action = explorer_.model.stepper.nextAction(thread);
  if (action.act == Act::Cut) throw TooLargeToFollow();
  bool allEnd = true;
  const auto follow = [&](const Transition& step) {
    allEnd &= !step.isAbandoned;
    if (step.isAbandoned) return true;
    const auto edge = static_cast<std::uint32_t>(edges_.size());
    edges_.push_back({&step, id, add(step.next, edge), add(step.child, edge)});
    if (isGoal && isGoal(step)) goal_ = edge;
    return goal_ == kNone;
  };
  Store store;
  const CellSet inUse = explorer_.model.terms.cellsIn(thread);
  const bool sawAll = !action.canStep() || explorer_.forEachStep(thread, store, inUse, {}, follow);
  states_[id].explored = sawAll && allEnd;
}

bool ThreadGraph::teach() {
  bool hasLearned = false;
  for (const Edge& edge : edges_) {
    for (const Access& access : edge.step->accesses) {
      if (access.act != Act::Read)
        hasLearned |= explorer_.contents.learn(access.cell, access.value);
    }
  }
  return hasLearned;
}

StateId ThreadGraph::add(Term thread, std::uint32_t reachedBy) {
  thread = explorer_.model.terms.canonical(thread);
  const auto [entry, isNew] = ids_.try_emplace(thread, states_.size());
  if (isNew) states_.push_back({thread, reachedBy, thread == Terms::kDone});
  return entry->second;
}

StateId ThreadGraph::find(Term thread) const {
  const auto found = ids_.find(explorer_.model.terms.canonical(thread));
  return found == ids_.end() ? kNone : found->second;
}

std::vector<const Transition*> ThreadGraph::pathToGoal() const {
  std::vector<const Transition*> path;
  for (std::uint32_t id = goal_; id != kNone; id = states_[edges_[id].from].reachedBy) {
    path.push_back(edges_[id].step);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

void ThreadGraph::indexEdges() {
  incomingStart_.assign(states_.size() + 1, 0);
  for (const Edge& edge : edges_) {
    ++incomingStart_[edge.next];
    ++incomingStart_[edge.child];
  }
  std::partial_sum(incomingStart_.begin(), incomingStart_.end(), incomingStart_.begin());
  incoming_.resize(edges_.size() * 2);
  for (std::uint32_t id = 0; id < edges_.size(); ++id) {
    incoming_[--incomingStart_[edges_[id].next]] = id;
    incoming_[--incomingStart_[edges_[id].child]] = id;
  }
}

std::span<const std::uint32_t> ThreadGraph::edgesInto(StateId state) const {
  return std::span(incoming_).subspan(incomingStart_[state],
                                      incomingStart_[state + 1] - incomingStart_[state]);
}

std::vector<std::uint32_t> ThreadGraph::distancesTo(
    const std::vector<StateId>& targets,
    const std::function<bool(const Edge&, StateId)>& follows) const {
  std::vector<std::uint32_t> distances(states_.size(), kNone);
  std::vector<StateId> queue;
  for (const StateId target : targets) {
    if (std::exchange(distances[target], 0) != 0) queue.push_back(target);
  }
  for (std::size_t index = 0; index < queue.size(); ++index) {
    const StateId state = queue[index];
    for (const std::uint32_t id : edgesInto(state)) {
      const Edge& edge = edges_[id];
      if (distances[edge.from] != kNone || (follows && !follows(edge, state))) continue;
      distances[edge.from] = distances[state] + 1;
      queue.push_back(edge.from);
    }
  }
  return distances;
}

}  // namespace dsec::verify
