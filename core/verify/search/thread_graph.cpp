#include "core/verify/search/thread_graph.h"

#include <numeric>

namespace dsec::verify {

ThreadGraph::ThreadGraph(Machine& machine, Contents& contents, std::span<const Term> starts,
                         std::size_t maxStates, Meter& meter,
                         const std::function<bool(const Redex&)>& isGoal)
    : machine_(machine) {
  // A stored function, once read, may store another.
  constexpr int kLessons = 3;
  for (int lesson = 0;; ++lesson) {
    explore(contents, starts, maxStates, meter, isGoal);
    if (goal_ != kNone || lesson == kLessons) break;
    bool learned = false;
    for (const Node& node : nodes_) {
      if (node.redex->act == Act::Write || node.redex->act == Act::Create) {
        learned |= contents.learn(node.redex->cell, node.redex->value);
      }
    }
    if (!learned) break;
  }
  indexEdges();
}

void ThreadGraph::explore(Contents& contents, std::span<const Term> starts, std::size_t maxStates,
                          Meter& meter, const std::function<bool(const Redex&)>& isGoal) {
  nodes_.clear();
  edges_.clear();
  ids_.clear();
  gaps_ = {};
  const Terms& terms = machine_.program.terms;
  const std::size_t wordsBefore = terms.words();
  for (const Term start : starts) add(start, kNone);
  for (NodeId id = 0; id < nodes_.size(); ++id) {
    if (isGoal && isGoal(*nodes_[id].redex)) {
      goal_ = id;
      return;
    }
    const std::size_t words = terms.words() - wordsBefore + edges_.size();
    if (nodes_.size() > maxStates || words / kWordsPerState > maxStates) {
      gaps_.outOfStates = true;
    } else {
      meter.countState();
      expand(id, contents);
    }
  }
}

void ThreadGraph::expand(NodeId id, Contents& contents) {
  const Node node = nodes_[id];
  nodes_[id].explored = node.redex->act != Act::Cut;
  gaps_.tooLarge |= node.redex->act == Act::Cut;
  if (!node.redex->canStep()) return;
  const auto follow = [&](std::uint32_t input) {
    const Successor successor = machine_.stepper.step(node.thread, input);
    const auto edge = static_cast<std::uint32_t>(edges_.size());
    edges_.push_back({id, input, add(successor.next, edge), add(successor.child, edge)});
  };
  if (node.redex->act != Act::Read) return follow(0);
  const Candidates& candidates = contents.of(node.redex->cell);
  if (!candidates.complete) gaps_.sampledCells.insert(node.redex->cell);
  for (const Term value : candidates.values) follow(value);
}

NodeId ThreadGraph::add(Term thread, std::uint32_t reachedBy) {
  const auto [entry, isNew] = ids_.try_emplace(thread, nodes_.size());
  if (isNew) nodes_.push_back({thread, &machine_.stepper.redex(thread), reachedBy});
  return entry->second;
}

NodeId ThreadGraph::find(Term thread) const {
  const auto found = ids_.find(machine_.program.terms.anonymous(thread));
  return found == ids_.end() ? kNone : found->second;
}

void ThreadGraph::indexEdges() {
  incomingStart_.assign(nodes_.size() + 1, 0);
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

std::span<const std::uint32_t> ThreadGraph::edgesInto(NodeId node) const {
  return std::span(incoming_).subspan(incomingStart_[node],
                                      incomingStart_[node + 1] - incomingStart_[node]);
}

std::vector<std::uint32_t> ThreadGraph::distancesTo(
    std::vector<NodeId> targets, const std::function<bool(const Edge&, NodeId)>& follows) const {
  std::vector<std::uint32_t> distances(nodes_.size(), kNone);
  for (const NodeId target : targets) distances[target] = 0;
  for (std::size_t index = 0; index < targets.size(); ++index) {
    const NodeId node = targets[index];
    for (const std::uint32_t id : edgesInto(node)) {
      const Edge& edge = edges_[id];
      if (distances[edge.from] != kNone || (follows && !follows(edge, node))) continue;
      distances[edge.from] = distances[node] + 1;
      targets.push_back(edge.from);
    }
  }
  return distances;
}

}  // namespace dsec::verify
