#include "core/verify/search/game.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "core/verify/search/defence.h"

namespace dsec::verify {

// The graph has tried only samples in some local cells, and the other run may bring a value that
// is not among them. What a thread does after reading one is then not known.
Sight::Sight(const Observer& viewer, const ThreadGraph& states) : observer(viewer), graph(states) {
  Model& model = observer.model;
  const auto maySurprise = [&](const Access& access) {
    return access.act == Act::Read && model.terms.tag(access.cell) == Tag::Cell &&
           !model.cellTypes.isPlainCell(access.cell) &&
           !observer.explorer.contents.of(access.cell).complete;
  };
  std::vector<StateId> mattering;
  for (StateId id = 0; id < graph.states().size(); ++id) {
    if (!graph.states()[id].explored) mattering.push_back(id);
  }
  for (const ThreadGraph::Edge& edge : graph.edges()) {
    const Transition& step = *edge.step;
    if (!observer.changesBy(step).empty() || observer.releasesInAtomic(step) ||
        std::any_of(step.accesses.begin(), step.accesses.end(), maySurprise)) {
      mattering.push_back(edge.from);
    }
  }
  distanceToChange_ = graph.distancesTo(mattering);
}

bool Sight::ignores(Term thread) const {
  if (thread == Terms::kDone) return true;
  const StateId state = graph.find(thread);
  return state != kNone && distanceToChange_[state] == kNone;
}

bool Game::excuses(const Transition& step) const {
  return std::any_of(displaced_.begin(), displaced_.end(),
                     [&](LevelId position) { return observer_.mayLearn(step, position); });
}

Pool Game::poolOf(std::vector<Term> threads) const {
  std::erase_if(threads, [&](Term thread) { return sight_.ignores(thread); });
  std::sort(threads.begin(), threads.end());
  return threads;
}

// A number is free again once no thread mentions its cell, which keeps loops that allocate finite.
CellSet Game::cellsIn(const Pools& pools) const {
  CellSet inUse = 0;
  for (const Pool& pool : pools) {
    for (const Term thread : pool) inUse |= model_.terms.cellsIn(thread);
  }
  return inUse;
}

std::vector<Attack> Game::attacks(const Pools& pools) const {
  const CellSet inUse = cellsIn(pools);
  std::vector<Attack> found;
  Store store;
  for (std::size_t side = 0; side < (pools[0] == pools[1] ? 1 : 2); ++side) {
    Term previous = kNone;
    for (const Term thread : pools[side]) {
      if (std::exchange(previous, thread) == thread) continue;
      if (!model_.stepper.nextAction(thread).canStep()) continue;
      const bool isRead = model_.stepper.nextAction(thread).act == Act::Read;
      std::unordered_set<Term> sequels;
      observer_.explorer.forEachStep(thread, store, inUse, {}, [&](const Transition& step) {
        if (step.isAbandoned || excuses(step)) return true;
        Store shared = observer_.sharedReadsOf(step);
        // Of the values of a secret that leave the thread in one state, any stands for all.
        if (isRead && shared.empty() && !sequels.insert(step.next).second) return true;
        addAttacks(pools, {side, &step, std::move(shared)}, found);
        return true;
      });
    }
  }
  return found;
}

// What a cell held before the attack overwrote it matters only to an `atomic` that reads it.
void Game::addAttacks(const Pools& pools, Attack attack, std::vector<Attack>& found) const {
  constexpr std::size_t kSamples = 3;
  Explorer& explorer = observer_.explorer;
  for (const Term cell : observer_.overwrittenBy(*attack.step, attack.store)) {
    const Term name = model_.erase(cell);
    const CellSet inUse = cellsIn(pools);
    const Pool& others = pools[1 - attack.side];
    const bool isRead = std::any_of(others.begin(), others.end(), [&](Term thread) {
      return model_.stepper.nextAction(thread).act == Act::Atomic &&
             mayRead(explorer, thread, attack.store, inUse, name);
    });
    if (!isRead) continue;
    const Candidates& candidates = explorer.contents.of(cell, inUse);
    for (std::size_t index = 0; index < candidates.values.size(); ++index) {
      if (index == kSamples && !candidates.complete) break;
      Attack informed = attack;
      informed.store.push_back({name, cell, candidates.values[index]});
      addAttacks(pools, std::move(informed), found);
    }
    return;
  }
  found.push_back(std::move(attack));
}

// The attacker's twin, the threads that only the defender has, standing still, then the rest.
std::vector<Term> Game::defenders(const Pools& pools, const Attack& attack) const {
  const Pool& attackers = pools[attack.side];
  const Term attacker = attack.step->thread;
  const ir::NodeId node = model_.stepper.nextAction(attacker).node;
  std::vector<std::pair<int, Term>> ranked = {{3, kNone}};
  for (const Term thread : pools[1 - attack.side]) {
    const Action& action = model_.stepper.nextAction(thread);
    if (ranked.back().second == thread || !action.canStep()) continue;
    const bool isShared = std::binary_search(attackers.begin(), attackers.end(), thread);
    const int unsharedRank = action.node == node ? 1 : 2;
    ranked.emplace_back(thread == attacker ? 0 : isShared ? 4 : unsharedRank, thread);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<Term> threads;
  threads.reserve(ranked.size());
  for (const auto& [rank, thread] : ranked) threads.push_back(thread);
  return threads;
}

Defence Game::defence(const Pools& pools, const Attack& attack) const {
  return defenceAgainst(observer_, attack, defenders(pools, attack), cellsIn(pools));
}

Pools Game::after(Pools pools, const Attack& attack, const Transition* answer) const {
  const auto play = [&](Pool& pool, const Transition* step) {
    if (step == nullptr) return;
    pool.erase(std::lower_bound(pool.begin(), pool.end(), step->thread));
    for (const Term thread : {step->next, step->child}) {
      if (sight_.ignores(thread)) continue;
      pool.insert(std::lower_bound(pool.begin(), pool.end(), thread), thread);
    }
  };
  play(pools[attack.side], attack.step);
  play(pools[1 - attack.side], answer);
  return pools;
}

}  // namespace dsec::verify
