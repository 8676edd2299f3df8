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

/// Whether the game lets the attacker take the step whatever the other pool is, and the graph knows
/// all that can follow it.
bool isReliable(const Game& game, const Transition& step) {
  const Observer& observer = game.sight().observer;
  Model& model = observer.model;
  std::size_t newCells = 0;
  for (const Access& access : step.accesses) {
    newCells += access.act == Act::Create ? 1 : 0;
    const bool readsLocalCell =
        access.act == Act::Read && model.terms.tag(access.cell) == Tag::Cell;
    if (readsLocalCell && !model.cellTypes.isPlainCell(access.cell)) return false;
  }
  return newCells < 2 && !game.excuses(step) && !observer.releasesInAtomic(step);
}

}  // namespace

HeadStart::HeadStart(const Game& game) : graph_(game.sight().graph) {
  const Observer& observer = game.sight().observer;
  Terms& terms = observer.model.terms;
  std::vector<StateId> unclear;
  for (StateId id = 0; id < graph_.states().size(); ++id) {
    if (!graph_.states()[id].explored) unclear.push_back(id);
  }
  for (const ThreadGraph::Edge& edge : graph_.edges()) {
    if (!isReliable(game, *edge.step)) unclear.push_back(edge.from);
  }
  toUnclear_ = graph_.distancesTo(unclear);

  std::vector<std::vector<StateId>> changing;
  std::map<Change, std::size_t> raceOf;
  for (const ThreadGraph::Edge& edge : graph_.edges()) {
    if (toUnclear_[edge.from] == 0) continue;
    for (Change change : observer.changesBy(*edge.step)) {
      // The graph numbers cells in its own way.
      if (change.cell != kNone) {
        change.cell = terms.anonymous(change.cell);
        change.value = terms.anonymous(change.value);
      }
      const std::size_t race = raceOf.try_emplace(change, raceOf.size() % kMaxRaces).first->second;
      changing.resize(std::max(changing.size(), race + 1));
      changing[race].push_back(edge.from);
    }
  }
  for (const std::vector<StateId>& targets : changing) {
    Race& race = races_.emplace_back();
    race.toFirst = graph_.distancesTo(targets, [&](const auto& edge, StateId /*to*/) {
      observer.explorer.meter.poll();
      return toUnclear_[edge.from] != 0;
    });
    race.toLast = stepsToBeDone(race.toFirst);
  }
}

// Shortest paths in which a spawn costs the steps of both threads. A state from which an unclear
// step can be reached gets a number that `measure` never uses.
std::vector<std::uint32_t> HeadStart::stepsToBeDone(
    const std::vector<std::uint32_t>& toFirst) const {
  using Entry = std::pair<std::uint64_t, StateId>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
  std::vector<std::uint32_t> steps(toFirst.size(), kNone);
  const auto offerEdgesInto = [&](StateId state) {
    for (const std::uint32_t id : graph_.edgesInto(state)) {
      const ThreadGraph::Edge& edge = graph_.edges()[id];
      if (steps[edge.from] != kNone || steps[edge.next] == kNone || steps[edge.child] == kNone) {
        continue;
      }
      queue.emplace(std::uint64_t{1} + steps[edge.next] + steps[edge.child], edge.from);
    }
  };
  for (StateId state = 0; state < steps.size(); ++state) {
    if (toFirst[state] == kNone) steps[state] = 0;
  }
  for (StateId state = 0; state < steps.size(); ++state) {
    if (toFirst[state] == kNone) offerEdgesInto(state);
  }
  while (!queue.empty()) {
    const auto [count, state] = queue.top();
    queue.pop();
    if (steps[state] != kNone) continue;
    if (count >= kNone) throw TooLargeToFollow();
    steps[state] = static_cast<std::uint32_t>(count);
    offerEdgesInto(state);
  }
  return steps;
}

std::optional<std::uint64_t> HeadStart::measure(const Pools& pools) const {
  if (pools[0] == pools[1]) return std::nullopt;
  std::array<std::vector<StateId>, 2> states;
  std::array<std::uint32_t, 2> toUnclear = {kNone, kNone};
  for (std::size_t side = 0; side < 2; ++side) {
    for (const Term thread : pools[side]) {
      const StateId state = graph_.find(thread);
      toUnclear[side] = std::min(toUnclear[side], state == kNone ? 0 : toUnclear_[state]);
      if (state != kNone) states[side].push_back(state);
    }
  }
  const bool isClear = toUnclear[0] == kNone && toUnclear[1] == kNone;

  std::uint64_t best = kNever;
  for (const Race& race : races_) {
    std::array<std::uint32_t, 2> first = {kNone, kNone};
    std::array<std::uint64_t, 2> last = {0, 0};
    for (std::size_t side = 0; side < 2; ++side) {
      for (const StateId state : states[side]) {
        first[side] = std::min(first[side], race.toFirst[state]);
        last[side] = race.toLast[state] == kNone
                         ? kNever
                         : std::min(kNever, last[side] + race.toLast[state]);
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
