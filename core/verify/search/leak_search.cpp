#include "core/verify/search/leak_search.h"

#include <algorithm>
#include <iterator>
#include <map>
#include <memory>
#include <set>

namespace dsec::verify {
namespace {

using Winner = GameSolver::Winner;

/// A declared thread and the domains to start it at; its own comes first.
struct Starts {
  const Program::Thread* thread;
  std::vector<DomainId> domains;
};

/// Numbers the domains so that two have one number if every `allowed` gives both the same answer.
/// Non-disclosure cannot tell such domains apart.
std::vector<std::size_t> domainKinds(Machine& machine) {
  std::set<PolicyId> tested;
  for (const Code& code : machine.program.code) {
    if (code.form == Form::Allowed) tested.insert(code.policy);
  }
  std::map<std::vector<bool>, std::size_t> kindOfAnswers;
  std::vector<std::size_t> kinds;
  for (const Program::Domain& domain : machine.program.domains) {
    std::vector<bool> answers;
    for (const PolicyId policy : tested) {
      answers.push_back(machine.lattice().covers(domain.allows, policy));
    }
    kinds.push_back(kindOfAnswers.try_emplace(answers, kindOfAnswers.size()).first->second);
  }
  return kinds;
}

std::vector<Starts> possibleStarts(Machine& machine, Property property) {
  const bool anywhere = property == Property::NonDisclosure;
  const std::vector<std::size_t> kinds =
      anywhere ? domainKinds(machine) : std::vector<std::size_t>();
  std::vector<Starts> all;
  for (const Program::Thread& thread : machine.program.threads) {
    if (!anywhere && machine.gate.blocksFromStart(thread)) continue;
    Starts& starts = all.emplace_back(Starts{&thread, {thread.domain}});
    if (!anywhere) continue;
    std::set<std::size_t> seen = {kinds[thread.domain]};
    for (DomainId domain = 0; domain < kinds.size(); ++domain) {
      if (seen.insert(kinds[domain]).second) starts.domains.push_back(domain);
    }
  }
  return all;
}

/// A thread that never tests its domain is the same everywhere.
void dropIdleStarts(Machine& machine, const ThreadGraph& graph, std::vector<Starts>& all) {
  std::vector<NodeId> tests;
  for (NodeId id = 0; id < graph.nodes().size(); ++id) {
    if (graph.nodes()[id].redex->act == Act::Test) tests.push_back(id);
  }
  const std::vector<std::uint32_t> distances = graph.distancesTo(
      std::move(tests), [](const ThreadGraph::Edge& edge, NodeId to) { return edge.next == to; });
  for (Starts& starts : all) {
    const Term start = machine.stepper.start(*starts.thread, starts.domains[0]);
    if (distances[graph.find(start)] == kNone) starts.domains.resize(1);
  }
}

/// The search for one observer.
class ObserverSearch {
 public:
  ObserverSearch(Observer observer, const std::vector<Starts>& starts, std::size_t maxStates,
                 Meter& meter, Gaps& gaps)
      : observer_(std::move(observer)), maxStates_(maxStates), meter_(meter), gaps_(gaps) {
    for (const Starts& each : starts) choices_.push_back(placementsOf(each));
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

  [[nodiscard]] const Program::Thread* undecidedSuspect() const {
    return isUndecided_ ? choices_[suspects_[0].first][0].thread : nullptr;
  }

 private:
  /// The games for one set of displaced levels.
  struct Arena {
    Arena(ObserverSearch& search, std::vector<LevelId> displaced)
        : game(search.observer_, std::move(displaced)),
          headStart([this, &search]() -> const HeadStart& {
            return races ? *races : races.emplace(game, search.meter_);
          }),
          alone(game, {.threadByThread = true, .headStart = headStart}, search.maxStates_,
                search.meter_, search.gaps_) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;

    Game game;
    std::optional<HeadStart> races;  ///< Prepared by the first call of `headStart`.
    std::function<const HeadStart&()> headStart;
    GameSolver alone;
    std::unique_ptr<GameSolver> focused;
    std::unique_ptr<GameSolver> whole;
  };

  [[nodiscard]] std::vector<Placement> placementsOf(const Starts& starts) const {
    std::vector<Placement> placements;
    for (const DomainId domain : starts.domains)
      placements.push_back({starts.thread, {domain, domain}});
    if (observer_.sees(starts.thread->level)) return placements;
    for (const DomainId first : starts.domains) {
      for (const DomainId second : starts.domains) {
        if (first != second) placements.push_back({starts.thread, {first, second}});
      }
    }
    return placements;
  }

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
            observer_.machine.stepper.start(*placement.thread, placement.domains[side]));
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
    return std::make_unique<GameSolver>(arena.game, rules, maxStates, meter_, gaps);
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
    return {observer_.level(), start, solver.winningPlay(poolsOf(arena, start))};
  }

  Observer observer_;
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

LeakFindings searchForLeak(Machine& machine, Contents& contents, Property property,
                           std::size_t maxStates, Meter& meter) {
  std::vector<Starts> starts = possibleStarts(machine, property);
  std::vector<Term> threads;
  for (const Starts& each : starts) {
    for (const DomainId domain : each.domains) {
      threads.push_back(machine.stepper.start(*each.thread, domain));
    }
  }
  const ThreadGraph graph(machine, contents, threads, maxStates, meter);
  dropIdleStarts(machine, graph, starts);
  std::vector<LevelId> positions;
  for (const Starts& each : starts) {
    if (each.domains.size() > 1) positions.push_back(each.thread->level);
  }

  LeakFindings findings{.gaps = graph.gaps()};
  const ObserverLevels observers = observerLevels(machine, graph, property, positions);
  findings.gaps.tooLarge |= !observers.complete;
  std::vector<std::unique_ptr<ObserverSearch>> doubtful;
  for (const LevelId level : observers.levels) {
    auto search = std::make_unique<ObserverSearch>(
        Observer(machine, contents, graph, property, level), starts,
        shareOf(maxStates, observers.levels.size()), meter, findings.gaps);
    if (search->provesEachThread()) continue;
    findings.leak = search->followSuspects();
    if (findings.leak) return findings;
    doubtful.push_back(std::move(search));
  }
  for (std::unique_ptr<ObserverSearch>& search : doubtful) {
    findings.leak = search->searchEverything(shareOf(maxStates, doubtful.size()));
    if (findings.leak) return findings;
    if (findings.suspect == nullptr) findings.suspect = search->undecidedSuspect();
    search.reset();
  }
  return findings;
}

}  // namespace dsec::verify
