#pragma once

// The bisimulations of the paper's sections 3.1 and 5, as a game on two pools of threads. The
// attacker picks a step of either pool, and two stores that agree on what the observer may learn at
// that step. The defender answers with one step of the other pool, or none, so that the observer
// sees equal states again. The property holds if the defender can always answer.
//
// Stores are never listed. The attacker chooses only what is in the cells that its step touches,
// and in those that the defender's threads are about to touch.

#include <array>
#include <cstdint>
#include <vector>

#include "core/verify/search/observer.h"

namespace dsec::verify {

/// Sorted, and without the threads that the observer ignores.
using Pool = std::vector<Term>;
using Pools = std::array<Pool, 2>;

struct Attack {
  std::size_t side = 0;
  const Transition* step = nullptr;
  Store store;  ///< What the step settles about the defender's store.
};

/// The answers that some of the defender's threads have, once the cells in `store` are chosen.
struct Answers {
  std::vector<const Transition*> steps;  ///< The likeliest first. Null stands still.
  Store store;
};

/// The defender's threads fall into groups that touch no cell in common, so the attacker chooses
/// contents for each group separately. It wins if each group has `Answers` that all lose.
struct Defence {
  std::vector<std::vector<Answers>> groups;  ///< The one with the likeliest answer first.
  Store store;  ///< Contents that leave all other threads with no answer.
};

/// An observer who knows which threads cannot matter.
class Sight {
 public:
  Sight(const Observer& viewer, const ThreadGraph& states);

  /// Whether neither the thread nor any that it spawns can ever change what is seen. Such a thread
  /// makes no difference to a pool, since standing still answers each of its steps.
  [[nodiscard]] bool ignores(Term thread) const;

  const Observer observer;
  const ThreadGraph& graph;

 private:
  std::vector<std::uint32_t> distanceToChange_;
};

class Game {
 public:
  /// `displaced` has the level of each declared thread that starts at different domains in the two
  /// runs.
  Game(const Sight& sight, std::vector<LevelId> displaced)
      : sight_(sight),
        observer_(sight.observer),
        model_(observer_.model),
        displaced_(std::move(displaced)) {}

  [[nodiscard]] const Sight& sight() const { return sight_; }
  /// Whether the step's policy reveals a position in which the runs differ. The definitions then
  /// ask for no answer.
  [[nodiscard]] bool excuses(const Transition& step) const;
  [[nodiscard]] Pool poolOf(std::vector<Term> threads) const;

  [[nodiscard]] std::vector<Attack> attacks(const Pools& pools) const;
  [[nodiscard]] Defence defence(const Pools& pools, const Attack& attack) const;
  [[nodiscard]] Pools after(Pools pools, const Attack& attack, const Transition* answer) const;

 private:
  [[nodiscard]] CellSet cellsIn(const Pools& pools) const;
  void addAttacks(const Pools& pools, Attack attack, std::vector<Attack>& found) const;
  [[nodiscard]] std::vector<Term> defenders(const Pools& pools, const Attack& attack) const;

  const Sight& sight_;
  const Observer& observer_;
  Model& model_;
  std::vector<LevelId> displaced_;
};

}  // namespace dsec::verify
