#include "core/verify/search/leak_search.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <set>

#include "core/verify/search/game_solver.h"
#include "core/verify/search/starts.h"

namespace dsec::verify {
namespace {

using Winner = GameSolver::Winner;

/// A thread that never tests its domain is the same everywhere.
void dropIdleStarts(Model& model, const ThreadGraph& graph, std::vector<Starts>& all) {
  const bool hasTests =
      std::any_of(model.code.nodes.begin(), model.code.nodes.end(),
                  [](const auto& node) { return node.form == ir::Form::Allowed; });
  std::vector<StateId> tests;
  for (StateId id = 0; id < graph.states().size() && hasTests; ++id) {
    const Act act = model.stepper.nextAction(graph.states()[id].thread).act;
    if (act == Act::Test || act == Act::Atomic) tests.push_back(id);
  }
  const std::vector<std::uint32_t> distances = graph.distancesTo(
      tests, [](const ThreadGraph::Edge& edge, StateId to) { return edge.next == to; });
  for (Starts& starts : all) {
    const Term start = model.stepper.start(*starts.thread, starts.domains[0]);
    if (distances[graph.find(start)] == kNone) starts.domains.resize(1);
  }
}

/// The search for one observer.
class ObserverSearch {
 public:
  ObserverSearch(const Observer& observer, const ThreadGraph& graph,
                 const std::vector<Starts>& starts, std::size_t maxStates)
      : sight_(observer, graph),
        maxStates_(maxStates),
        meter_(observer.explorer.meter),
        gaps_(observer.explorer.gaps) {
    for (const Starts& each : starts) {
      choices_.push_back(placementsOf(each, !observer.sees(each.thread->level)));
    }
  }

  /// Tries each thread alone. True if that proves the pool secure.
  bool provesEachThread() {
    for (std::size_t thread = 0; thread < choices_.size(); ++thread) {
      for (std::size_t choice = 0; choice < choices_[thread].size(); ++choice) {
        const std::vector<Placement> alone = {choices_[thread][choice]};
        Arena& arena = arenaFor(alone);
        if (arena.alone.solve(poolsOf(arena, alone)) == Winner::Attacker) {
          suspects_.emplace_back(thread, choice);
        }
      }
    }
    return suspects_.empty();
  }

  /// Follows the threads that failed alone, while the defender has the whole pool.
  std::optional<Leak> followSuspects() {
    for (const auto& [thread, choice] : suspects_) {
      std::vector<std::size_t> picks(choices_.size(), 0);
      picks[thread] = choice;
      const std::vector<Placement> start = placementsAt(picks);
      Arena& arena = arenaFor(start);
      if (!arena.focused) {
        arena.focused = poolSolver(arena, maxStates_,
                                   [&arena](const Pools& pools) { return focusOf(arena, pools); });
      }
      const Winner winner = arena.focused->solve(poolsOf(arena, start));
      if (winner == Winner::Attacker) return leakFrom(arena, *arena.focused, start);
      if (winner == Winner::Undecided) break;
    }
    return std::nullopt;
  }

  /// The definition in full: every start, and every attack.
  std::optional<Leak> searchEverything(std::size_t maxStates) {
    const std::size_t statesBefore = meter_.states();
    std::vector<std::size_t> picks(choices_.size(), 0);
    do {
      meter_.countState();
      const std::vector<Placement> start = placementsAt(picks);
      Arena& arena = arenaFor(start);
      if (!arena.whole) arena.whole = poolSolver(arena, maxStates, {});
      const Winner winner = arena.whole->solve(poolsOf(arena, start));
      if (winner == Winner::Attacker) return leakFrom(arena, *arena.whole, start);
      if (winner == Winner::Undecided || meter_.states() - statesBefore > 2 * maxStates) {
        gaps_.outOfStates = true;
        isUndecided_ = true;
        break;
      }
    } while (advance(picks));
    return std::nullopt;
  }

  [[nodiscard]] const DeclaredThread* undecidedSuspect() const {
    return isUndecided_ ? choices_[suspects_[0].first][0].thread : nullptr;
  }

 private:
  /// The games for one set of displaced levels.
  struct Arena {
    Arena(ObserverSearch& search, std::vector<LevelId> displaced)
        : game(search.sight_, std::move(displaced)),
          headStart([this]() -> const HeadStart& { return races ? *races : races.emplace(game); }),
          alone(game, {.threadByThread = true, .headStart = headStart}, search.maxStates_,
                search.gaps_) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;

    Game game;
    std::optional<HeadStart> races;  ///< Prepared by the first call of `headStart`.
    std::function<const HeadStart&()> headStart;
    GameSolver alone;
    std::unique_ptr<GameSolver> focused;
    std::unique_ptr<GameSolver> whole;
  };

  [[nodiscard]] std::vector<Placement> placementsAt(const std::vector<std::size_t>& picks) const {
    std::vector<Placement> start;
    for (std::size_t thread = 0; thread < picks.size(); ++thread) {
      start.push_back(choices_[thread][picks[thread]]);
    }
    return start;
  }

  bool advance(std::vector<std::size_t>& picks) const {
    for (std::size_t thread = 0; thread < picks.size(); ++thread) {
      if (++picks[thread] < choices_[thread].size()) return true;
      picks[thread] = 0;
    }
    return false;
  }

  Arena& arenaFor(const std::vector<Placement>& start) {
    std::set<LevelId> displaced;
    for (const Placement& placement : start) {
      if (placement.domains[0] != placement.domains[1]) displaced.insert(placement.thread->level);
    }
    return arenas_.try_emplace(displaced, *this, std::vector(displaced.begin(), displaced.end()))
        .first->second;
  }

  [[nodiscard]] Pools poolsOf(const Arena& arena, const std::vector<Placement>& start) const {
    Pools pools;
    for (std::size_t side = 0; side < 2; ++side) {
      for (const Placement& placement : start) {
        pools[side].push_back(
            sight_.observer.model.stepper.start(*placement.thread, placement.domains[side]));
      }
      pools[side] = arena.game.poolOf(pools[side]);
    }
    return pools;
  }

  std::unique_ptr<GameSolver> poolSolver(Arena& arena, std::size_t maxStates,
                                         std::function<std::vector<Term>(const Pools&)> focus) {
    // What a hampered attacker leaves undecided, the full search takes up.
    Gaps& gaps = focus ? ignoredGaps_ : gaps_;
    const GameSolver::Rules rules{.focus = std::move(focus), .headStart = arena.headStart};
    return std::make_unique<GameSolver>(arena.game, rules, maxStates, gaps);
  }

  /// The threads in which the pools differ, and the shared one that is closest to leaking alone.
  static std::vector<Term> focusOf(Arena& arena, const Pools& pools) {
    std::vector<Term> movable;
    std::set_symmetric_difference(pools[0].begin(), pools[0].end(), pools[1].begin(),
                                  pools[1].end(), std::back_inserter(movable));
    std::optional<std::pair<std::uint64_t, Term>> closest;
    for (const Term thread : pools[0]) {
      const Pools alone = {Pool{thread}, Pool{thread}};
      if (!std::binary_search(pools[1].begin(), pools[1].end(), thread) ||
          arena.alone.solve(alone) != Winner::Attacker) {
        continue;
      }
      const std::pair candidate(arena.alone.rank(alone).value(), thread);
      closest = closest ? std::min(*closest, candidate) : candidate;
    }
    if (closest) movable.push_back(closest->second);
    return movable;
  }

  Leak leakFrom(const Arena& arena, GameSolver& solver, const std::vector<Placement>& start) const {
    return {sight_.observer.level(), start, solver.winningPlay(poolsOf(arena, start))};
  }

  Sight sight_;
  std::size_t maxStates_;
  Meter& meter_;
  Gaps& gaps_;
  Gaps ignoredGaps_;
  std::vector<std::vector<Placement>> choices_;  ///< By thread; the actual placement first.
  std::vector<std::pair<std::size_t, std::size_t>> suspects_;  ///< In `choices_`.
  std::map<std::set<LevelId>, Arena> arenas_;
  bool isUndecided_ = false;
};

/// Many observers share a few times the bound, so that none starves the others.
std::size_t shareOf(std::size_t maxStates, std::size_t observers) {
  return std::min(maxStates, 4 * maxStates / std::max<std::size_t>(observers, 1));
}

}  // namespace

LeakSearchResult searchForLeak(Explorer& explorer, Property property, std::size_t maxStates) {
  Model& model = explorer.model;
  std::vector<Starts> starts = possibleStarts(model, property);
  std::vector<Term> threads;
  for (const Starts& each : starts) {
    for (const DomainId domain : each.domains) {
      threads.push_back(model.stepper.start(*each.thread, domain));
    }
  }
  const ThreadGraph graph(explorer, threads, maxStates);
  dropIdleStarts(model, graph, starts);
  std::vector<LevelId> positions;
  for (const Starts& each : starts) {
    if (each.domains.size() > 1) positions.push_back(each.thread->level);
  }

  LeakSearchResult result;
  const ObserverLevels observers = observerLevels(model, graph, property, positions);
  explorer.gaps.tooLarge |= !observers.complete;
  std::vector<std::unique_ptr<ObserverSearch>> unproved;
  for (const LevelId level : observers.levels) {
    auto search =
        std::make_unique<ObserverSearch>(Observer(explorer, property, level), graph, starts,
                                         shareOf(maxStates, observers.levels.size()));
    if (search->provesEachThread()) continue;
    result.leak = search->followSuspects();
    if (result.leak) return result;
    unproved.push_back(std::move(search));
  }
  for (std::unique_ptr<ObserverSearch>& search : unproved) {
    result.leak = search->searchEverything(shareOf(maxStates, unproved.size()));
    if (result.leak) return result;
    if (result.suspect == nullptr) result.suspect = search->undecidedSuspect();
    search.reset();
  }
  return result;
}

}  // namespace dsec::verify
