#include "core/verify/search/game_solver.h"

#include <algorithm>
#include <utility>

namespace dsec::verify {
namespace {

/// Wins by search rank above every head start.
constexpr std::uint64_t kFirstSearchRank = std::uint64_t{1} << 61U;

bool allLose(const Answers& answers, const std::function<bool(const Transition*)>& loses) {
  return std::all_of(answers.steps.begin(), answers.steps.end(), loses);
}

bool isBeaten(const Defence& defence, const std::function<bool(const Transition*)>& loses) {
  return std::all_of(defence.groups.begin(), defence.groups.end(), [&](const auto& group) {
    return std::any_of(group.begin(), group.end(),
                       [&](const Answers& answers) { return allLose(answers, loses); });
  });
}

/// In how many inputs two threads differ as they take the same step.
std::size_t partings(Stepper& stepper, const Transition& attack, const Transition* answer) {
  if (answer == nullptr ||
      stepper.nextAction(answer->thread).node != stepper.nextAction(attack.thread).node) {
    return 0;
  }
  const std::vector<std::uint32_t> first = attack.inputs();
  const std::vector<std::uint32_t> second = answer->inputs();
  std::size_t count = 0;
  for (std::size_t index = 0; index < std::min(first.size(), second.size()); ++index) {
    count += first[index] != second[index] ? 1 : 0;
  }
  return count;
}

Store joined(Store first, const Store& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

GameSolver::PositionId GameSolver::intern(const Pools& pools) {
  std::vector<std::uint32_t> row;
  row.reserve(1 + pools[0].size() + pools[1].size());
  row.push_back(static_cast<std::uint32_t>(pools[0].size()));
  for (const Pool& pool : pools) row.insert(row.end(), pool.begin(), pool.end());
  wordsHandled_ += row.size();
  const PositionId id = rows_.intern(row);
  if (id == positions_.size()) {
    // Most threads are secure, and for those the races would be prepared in vain.
    const bool races = !rules_.threadByThread || wins_ > 0;
    positions_.emplace_back();
    if (races) positions_.back().rank = rules_.headStart().measure(pools);
    explorer_.meter.countState();
  }
  return id;
}

Pools GameSolver::poolsAt(PositionId id) const {
  const Interner::Row threads = rows_[id].subspan(1);
  const auto middle = threads.begin() + rows_[id][0];
  return {Pool(threads.begin(), middle), Pool(middle, threads.end())};
}

std::optional<std::uint64_t> GameSolver::rank(const Pools& pools) {
  return positions_[intern(pools)].rank;
}

GameSolver::Winner GameSolver::solve(const Pools& pools) {
  const PositionId start = intern(pools);
  while (!positions_[start].rank) {
    if (due_.empty() && firstUnexamined_ == positions_.size()) return Winner::Defender;
    if (positions_.size() > maxStates_ || wordsHandled_ / kWorkPerState > maxStates_ ||
        explorerCost_ > maxStates_ ||
        (rows_.words() + watches_.size()) / kWordsPerState > maxStates_) {
      gaps_.outOfStates = true;
      return Winner::Undecided;
    }
    explorer_.meter.poll();
    PositionId next = firstUnexamined_;
    if (due_.empty()) {
      ++firstUnexamined_;
    } else {
      next = due_.back();
      due_.pop_back();
      positions_[next].isDue = false;
    }
    const std::size_t costBefore = explorer_.cost();
    try {
      if (!positions_[next].rank) examine(next);
    } catch (const TooLargeToFollow&) {
      gaps_.tooLarge = true;
    }
    explorerCost_ += explorer_.cost() - costBefore;
  }
  return Winner::Attacker;
}

std::vector<Attack> GameSolver::attacksOn(const Pools& pools) const {
  std::vector<Attack> attacks = game_.attacks(pools);
  if (rules_.focus) {
    const std::vector<Term> movable = rules_.focus(pools);
    std::erase_if(attacks, [&](const Attack& attack) {
      return std::find(movable.begin(), movable.end(), attack.step->thread) == movable.end();
    });
  }
  return attacks;
}

bool GameSolver::isLost(const Pools& pools, const Attack& attack, const Transition* answer,
                        PositionId watcher) {
  const auto lost = [&](const Pools& next) {
    const PositionId id = intern(next);
    if (positions_[id].rank) return true;
    watches_.push_back({watcher, positions_[id].firstWatch});
    positions_[id].firstWatch = static_cast<std::uint32_t>(watches_.size() - 1);
    return false;
  };
  if (answer != nullptr && answer->isAbandoned) return false;
  if (!rules_.threadByThread) return lost(game_.after(pools, attack, answer));

  Pools parents = pools;
  Pools children;
  for (const std::size_t side : {attack.side, 1 - attack.side}) {
    const Transition* step = side == attack.side ? attack.step : answer;
    if (step == nullptr) continue;
    parents[side] = game_.poolOf({step->next});
    if (step->child != Terms::kDone) children[side] = game_.poolOf({step->child});
  }
  return lost(parents) || (children != Pools() && lost(children));
}

void GameSolver::examine(PositionId id) {
  const Pools pools = poolsAt(id);
  // A thread that was cut off might answer anything.
  for (const Pool& pool : pools) {
    for (const Term thread : pool) {
      if (explorer_.model.stepper.nextAction(thread).act == Act::Cut) throw TooLargeToFollow();
    }
  }
  for (const Attack& attack : attacksOn(pools)) {
    explorer_.meter.poll();
    if (positions_.size() > 2 * maxStates_) {
      gaps_.outOfStates = true;
      return;
    }
    const auto loses = [&](const Transition* answer) { return isLost(pools, attack, answer, id); };
    if (!isBeaten(game_.defence(pools, attack), loses)) continue;
    positions_[id].rank = kFirstSearchRank + wins_++;
    for (std::uint32_t watch = positions_[id].firstWatch; watch != kNone;
         watch = watches_[watch].next) {
      const PositionId watcher = watches_[watch].watcher;
      if (!std::exchange(positions_[watcher].isDue, true)) due_.push_back(watcher);
    }
    return;
  }
}

// Checks again, against every answer, each round of the play that the user will see. A round in
// which both runs read the same is preferred, so that they differ only where the leak needs it.
std::optional<Round> GameSolver::bestRound(const Pools& pools, bool& isLast) {
  const std::uint64_t now = rank(pools).value();
  std::optional<Round> best;
  std::pair<std::size_t, std::uint64_t> bestCost;
  for (const Attack& attack : now < kFirstSearchRank ? game_.attacks(pools) : attacksOn(pools)) {
    explorer_.meter.poll();
    const auto rankAfter = [&](const Transition* answer) {
      return rank(game_.after(pools, attack, answer)).value_or(now);
    };
    const auto falls = [&](const Transition* answer) { return rankAfter(answer) < now; };
    const Defence defence = game_.defence(pools, attack);
    if (!isBeaten(defence, falls)) continue;
    const auto roundWith = [&](const Transition* answer, const Store& store) {
      return Round{attack.side, attack.step, answer, joined(attack.store, store),
                   pools[1 - attack.side]};
    };
    isLast = defence.groups.empty();
    if (isLast) return roundWith(nullptr, defence.store);
    for (const Answers& answers : defence.groups.front()) {
      if (!allLose(answers, falls)) continue;
      const Transition* answer = answers.steps[0];
      const std::pair cost(partings(explorer_.model.stepper, *attack.step, answer),
                           rankAfter(answer));
      if (best && cost >= bestCost) continue;
      best = roundWith(answer, answers.store);
      bestCost = cost;
    }
  }
  return best;
}

std::vector<Round> GameSolver::winningPlay(Pools pools) {
  std::vector<Round> play;
  for (bool isLast = false; !isLast;) {
    const std::optional<Round> round = bestRound(pools, isLast);
    if (!round) return {};
    play.push_back(*round);
    pools = game_.after(pools, {round->side, round->attack}, round->answer);
  }
  return play;
}

}  // namespace dsec::verify
