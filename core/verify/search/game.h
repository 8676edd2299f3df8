#pragma once

// The bisimulations of the paper's sections 3.1 and 5, as a game on two pools of threads. The
// attacker picks a step of either pool, and two stores that agree on what the observer may learn at
// that step. The defender answers with one step of the other pool, or none, so that the observer
// sees equal states again. The property holds if the defender can always answer.
//
// Stores are never listed. A step touches at most one cell, so the attacker need only choose what
// is in the cell that it reads, and in each cell that the defender's threads are about to touch.

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/verify/search/observer.h"

namespace dsec::verify {

/// Sorted, and without the threads that the observer ignores.
using Pool = std::vector<Term>;
using Pools = std::array<Pool, 2>;

struct Move {
  Term thread = kNone;  ///< None to stand still.
  std::uint32_t input = 0;
};

struct Attack {
  std::size_t side = 0;
  Move move;
};

/// The answers that depend on one cell, or on none, with a row for each content that the attacker
/// may give that cell. The attacker beats them if it beats every answer in some row.
using Answers = std::vector<std::vector<Move>>;

class Game {
 public:
  /// `displaced` has the level of each declared thread that is at different domains in the two
  /// runs.
  Game(const Observer& observer, std::vector<LevelId> displaced)
      : observer_(observer), machine_(observer.machine), displaced_(std::move(displaced)) {}

  [[nodiscard]] const Observer& observer() const { return observer_; }
  /// Whether the step's policy reveals a position in which the runs differ. The definitions then
  /// ask for no answer.
  [[nodiscard]] bool excuses(const Redex& step) const;
  [[nodiscard]] Pool poolOf(std::vector<Term> threads) const;

  [[nodiscard]] std::vector<Attack> attacks(const Pools& pools) const;
  /// The likeliest answer comes first. Absent if no store is known that permits the attack.
  [[nodiscard]] std::optional<std::vector<Answers>> defence(const Pools& pools,
                                                            const Attack& attack) const;
  [[nodiscard]] Successor successor(const Move& move) const;
  [[nodiscard]] Pools after(Pools pools, const Attack& attack, const Move& answer) const;

 private:
  struct FreshNames {
    std::uint32_t created = 0;  ///< For a cell made by this step.
    CellSet offered = 0;        ///< What the stores may mention: the cells in use, and two others.
  };
  struct CellUsers {
    Term name = kNone;
    std::vector<Term> threads;
  };

  [[nodiscard]] FreshNames freshNames(const Pools& pools) const;
  [[nodiscard]] std::vector<Term> defenders(const Pools& pools, const Attack& attack) const;
  [[nodiscard]] std::optional<std::vector<Move>> answersFinding(const CellUsers& users, Term cell,
                                                                Term content) const;
  [[nodiscard]] std::optional<Answers> answersAt(const CellUsers& users, const Attack& attack,
                                                 CellSet names) const;

  const Observer& observer_;
  Machine& machine_;
  std::vector<LevelId> displaced_;
};

}  // namespace dsec::verify
