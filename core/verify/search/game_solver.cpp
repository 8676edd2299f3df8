#include "core/verify/search/game_solver.h"

#include <algorithm>
#include <stdexcept>

namespace dsec::verify {
namespace {

/// Wins by search rank above every head start.
constexpr std::uint64_t kFirstSearchRank = std::uint64_t{1} << 61U;
/// How many words a search may handle, on average, for each state that it is allowed.
constexpr std::size_t kWorkPerState = 16 * kWordsPerState;

/// Whether each group of answers has a row in which every answer is lost.
template <typename IsLost>
bool allLost(const std::optional<std::vector<Answers>>& defence, const IsLost& isLost) {
  return defence && std::all_of(defence->begin(), defence->end(), [&](const Answers& answers) {
           return std::any_of(answers.begin(), answers.end(), [&](const std::vector<Move>& row) {
             return std::all_of(row.begin(), row.end(), isLost);
           });
         });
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
    meter_.countState();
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
        (rows_.words() + watches_.size()) / kWordsPerState > maxStates_) {
      gaps_.outOfStates = true;
      return Winner::Undecided;
    }
    meter_.poll();
    PositionId next = firstUnexamined_;
    if (due_.empty()) {
      ++firstUnexamined_;
    } else {
      next = due_.back();
      due_.pop_back();
      positions_[next].isDue = false;
    }
    try {
      if (!positions_[next].rank) examine(next);
    } catch (const TooLarge&) {
      gaps_.tooLarge = true;
    }
  }
  return Winner::Attacker;
}

std::vector<Attack> GameSolver::attacksOn(const Pools& pools) const {
  std::vector<Attack> attacks = game_.attacks(pools);
  if (rules_.focus) {
    const std::vector<Term> movable = rules_.focus(pools);
    std::erase_if(attacks, [&](const Attack& attack) {
      return std::find(movable.begin(), movable.end(), attack.move.thread) == movable.end();
    });
  }
  return attacks;
}

bool GameSolver::isLost(const Pools& pools, const Attack& attack, const Move& answer,
                        PositionId watcher) {
  const auto lost = [&](const Pools& next) {
    const PositionId id = intern(next);
    if (positions_[id].rank) return true;
    watches_.push_back({watcher, positions_[id].firstWatch});
    positions_[id].firstWatch = static_cast<std::uint32_t>(watches_.size() - 1);
    return false;
  };
  if (!rules_.threadByThread) return lost(game_.after(pools, attack, answer));

  Pools parents = pools;
  Pools children;
  for (const std::size_t side : {attack.side, 1 - attack.side}) {
    const Move& move = side == attack.side ? attack.move : answer;
    if (move.thread == kNone) continue;
    const Successor successor = game_.successor(move);
    parents[side] = game_.poolOf({successor.next});
    if (successor.child != Terms::kDone) children[side] = game_.poolOf({successor.child});
  }
  return lost(parents) || (children != Pools() && lost(children));
}

void GameSolver::examine(PositionId id) {
  const Pools pools = poolsAt(id);
  // A thread that was cut off might answer anything.
  for (const Pool& pool : pools) {
    if (std::binary_search(pool.begin(), pool.end(), Terms::kCut)) throw TooLarge();
  }
  for (const Attack& attack : attacksOn(pools)) {
    meter_.poll();
    if (!allLost(game_.defence(pools, attack),
                 [&](const Move& answer) { return isLost(pools, attack, answer, id); })) {
      continue;
    }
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
std::optional<Round> GameSolver::bestRound(const Pools& pools) {
  const std::uint64_t now = rank(pools).value();
  Stepper& stepper = game_.observer().machine.stepper;
  std::optional<Round> best;
  std::pair<bool, std::uint64_t> bestCost;
  for (const Attack& attack : now < kFirstSearchRank ? game_.attacks(pools) : attacksOn(pools)) {
    meter_.poll();
    const auto rankAfter = [&](const Move& answer) {
      return rank(game_.after(pools, attack, answer)).value_or(now);
    };
    const auto falls = [&](const Move& answer) { return rankAfter(answer) < now; };
    const std::optional<std::vector<Answers>> defence = game_.defence(pools, attack);
    if (!allLost(defence, falls)) continue;
    for (const std::vector<Move>& row : defence->front()) {
      if (row.empty()) return Round{attack, std::nullopt, pools[1 - attack.side]};
      if (!std::all_of(row.begin(), row.end(), falls)) continue;
      const Move& answer = row[0];
      const bool parts =
          answer.thread != kNone && answer.input != attack.move.input &&
          stepper.redex(answer.thread).code == stepper.redex(attack.move.thread).code;
      if (const std::pair cost(parts, rankAfter(answer)); !best || cost < bestCost) {
        best = {attack, answer, pools[1 - attack.side]};
        bestCost = cost;
      }
    }
  }
  return best;
}

std::vector<Round> GameSolver::winningPlay(Pools pools) {
  std::vector<Round> play;
  while (play.empty() || play.back().answer) {
    const std::optional<Round> round = bestRound(pools);
    if (!round) throw std::logic_error("a position that the attacker wins has no winning attack");
    play.push_back(*round);
    if (round->answer) pools = game_.after(pools, round->attack, *round->answer);
  }
  return play;
}

}  // namespace dsec::verify
