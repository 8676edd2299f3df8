#include "core/verify/search/head_start.h"

#include <algorithm>
#include <map>
#include <queue>

namespace dsec::verify {
namespace {

/// Past this many changes, several share a race. That is still sound, and only spots less.
constexpr std::size_t kMaxRaces = 32;
constexpr std::uint64_t kNever = std::uint64_t{1} << 60U;
/// Being done first is measured above every race to a change, since it ends in one.
constexpr std::uint64_t kSecondStage = std::uint64_t{1} << 32U;

}  // namespace

HeadStart::HeadStart(const Game& game, Meter& meter) : graph_(game.observer().graph) {
  const Observer& observer = game.observer();
  std::vector<NodeId> unclear;
  std::vector<std::vector<NodeId>> changing;
  std::map<Change, std::size_t> raceOf;
  for (NodeId id = 0; id < graph_.nodes().size(); ++id) {
    const Redex& step = *graph_.nodes()[id].redex;
    if (!graph_.nodes()[id].explored || (step.canStep() && game.excuses(step)) ||
        (step.act == Act::Read && observer.contents.dependsOnOrigin(step.cell))) {
      unclear.push_back(id);
    } else if (const std::optional<Change> change = observer.changeBy(step)) {
      const std::size_t race = raceOf.try_emplace(*change, raceOf.size() % kMaxRaces).first->second;
      changing.resize(std::max(changing.size(), race + 1));
      changing[race].push_back(id);
    }
  }
  toUnclear_ = graph_.distancesTo(std::move(unclear));
  for (std::vector<NodeId>& targets : changing) {
    Race& race = races_.emplace_back();
    race.toFirst = graph_.distancesTo(std::move(targets), [&](const auto& edge, NodeId /*to*/) {
      meter.poll();
      return toUnclear_[edge.from] != 0;
    });
    race.toLast = stepsToBeDone(race.toFirst);
  }
}

// Shortest paths in which a spawn costs the steps of both threads. A node from which an unclear
// step can be reached gets a number that `measure` never uses.
std::vector<std::uint32_t> HeadStart::stepsToBeDone(
    const std::vector<std::uint32_t>& toFirst) const {
  using Entry = std::pair<std::uint64_t, NodeId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<std::uint32_t> steps(toFirst.size(), kNone);
  const auto offerEdgesInto = [&](NodeId node) {
    for (const std::uint32_t id : graph_.edgesInto(node)) {
      const ThreadGraph::Edge& edge = graph_.edge(id);
      if (steps[edge.from] != kNone || steps[edge.next] == kNone || steps[edge.child] == kNone) {
        continue;
      }
      queue.emplace(std::uint64_t{1} + steps[edge.next] + steps[edge.child], edge.from);
    }
  };
  for (NodeId node = 0; node < steps.size(); ++node) {
    if (toFirst[node] == kNone) steps[node] = 0;
  }
  for (NodeId node = 0; node < steps.size(); ++node) {
    if (toFirst[node] == kNone) offerEdgesInto(node);
  }
  while (!queue.empty()) {
    const auto [count, node] = queue.top();
    queue.pop();
    if (steps[node] != kNone) continue;
    if (count >= kNone) throw TooLarge();
    steps[node] = static_cast<std::uint32_t>(count);
    offerEdgesInto(node);
  }
  return steps;
}

std::optional<std::uint64_t> HeadStart::measure(const Pools& pools) const {
  if (pools[0] == pools[1]) return std::nullopt;
  std::array<std::vector<NodeId>, 2> nodes;
  std::array<std::uint32_t, 2> toUnclear = {kNone, kNone};
  for (std::size_t side = 0; side < 2; ++side) {
    for (const Term thread : pools[side]) {
      const NodeId node = graph_.find(thread);
      toUnclear[side] = std::min(toUnclear[side], node == kNone ? 0 : toUnclear_[node]);
      if (node != kNone) nodes[side].push_back(node);
    }
  }
  const bool isClear = toUnclear[0] == kNone && toUnclear[1] == kNone;

  std::uint64_t best = kNever;
  for (const Race& race : races_) {
    std::array<std::uint32_t, 2> first = {kNone, kNone};
    std::array<std::uint64_t, 2> last = {0, 0};
    for (std::size_t side = 0; side < 2; ++side) {
      for (const NodeId node : nodes[side]) {
        first[side] = std::min(first[side], race.toFirst[node]);
        last[side] =
            race.toLast[node] == kNone ? kNever : std::min(kNever, last[side] + race.toLast[node]);
      }
    }
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t other = 1 - side;
      if (first[side] < std::min(first[other], toUnclear[other])) {
        best = std::min<std::uint64_t>(best, first[side]);
      }
      if (isClear && last[side] < last[other]) best = std::min(best, kSecondStage + last[side]);
    }
  }
  return best == kNever ? std::nullopt : std::optional(best);
}

}  // namespace dsec::verify
