#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "core/verify/search/game.h"
#include "core/verify/search/head_start.h"
#include "core/verify/search/leak.h"
#include "core/verify/semantics/interner.h"

namespace dsec::verify {

/// Finds the positions from which the attacker wins, exploring only as far as it must: of the
/// answers to an attack it follows one, and turns to the next only when that one is lost.
class GameSolver {
 public:
  struct Rules {
    /// Pools have one thread at most: a spawned thread plays a game of its own, against the thread
    /// that the answer spawns. This only hampers the defender, and its wins add up to one on pools.
    bool threadByThread = false;
    /// The threads that the attacker may move; all if empty. This only hampers the attacker.
    std::function<std::vector<Term>(const Pools&)> focus;
    /// Called only once the attacker is known to win somewhere, if `threadByThread`.
    std::function<const HeadStart&()> headStart;
  };
  enum class Winner : std::uint8_t { Attacker, Defender, Undecided };

  GameSolver(const Game& game, Rules rules, std::size_t maxStates, Gaps& gaps)
      : game_(game),
        explorer_(game.sight().observer.explorer),
        rules_(std::move(rules)),
        maxStates_(maxStates),
        gaps_(gaps) {}

  /// May be called again for other pools; the bound is for all calls together. The defender's win
  /// holds as far as `gaps` is empty.
  Winner solve(const Pools& pools);
  /// If the attacker is known to win: a number that falls with each round of its winning play.
  std::optional<std::uint64_t> rank(const Pools& pools);
  /// The attacker's win on whole pools, against the likeliest answers. Empty if a round of it does
  /// not stand up to all answers.
  std::vector<Round> winningPlay(Pools pools);

 private:
  using PositionId = std::uint32_t;
  struct Position {
    std::optional<std::uint64_t> rank;
    std::uint32_t firstWatch = kNone;
    bool isDue = false;
  };
  /// A position to look at again once the one that it counts on is lost.
  struct Watch {
    PositionId watcher;
    std::uint32_t next;
  };

  PositionId intern(const Pools& pools);
  [[nodiscard]] Pools poolsAt(PositionId id) const;
  [[nodiscard]] std::vector<Attack> attacksOn(const Pools& pools) const;
  bool isLost(const Pools& pools, const Attack& attack, const Transition* answer,
              PositionId watcher);
  void examine(PositionId id);
  std::optional<Round> bestRound(const Pools& pools, bool& isLast);

  const Game& game_;
  Explorer& explorer_;
  Rules rules_;
  std::size_t maxStates_;
  Gaps& gaps_;

  Interner rows_;
  std::vector<Position> positions_;
  std::vector<Watch> watches_;
  std::vector<PositionId> due_;
  PositionId firstUnexamined_ = 0;
  std::uint64_t wins_ = 0;
  std::size_t wordsHandled_ = 0;
  std::size_t explorerCost_ = 0;
};

}  // namespace dsec::verify
