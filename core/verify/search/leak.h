#pragma once

// What a search finds. Each is replayed before the user sees it; see witness/replay.h.

#include <array>
#include <optional>
#include <vector>

#include "core/verify/search/explorer.h"

namespace dsec::verify {

/// A declared thread, with its domain in each of two runs.
struct Placement {
  const DeclaredThread* thread = nullptr;
  std::array<DomainId, 2> domains = {};
};

/// A step of one run, and what the other does meanwhile.
struct Round {
  std::size_t side = 0;
  const Transition* attack = nullptr;
  const Transition* answer = nullptr;  ///< Null to stand still.
  Store store;                         ///< What the other run's store holds, where that matters.
  std::vector<Term> defenders;         ///< The threads of the other run that the search followed.
};

/// Two runs, of which one ends in a step that the other cannot match: the last round's attack.
struct Leak {
  /// For an observer who watches one write alone, and lets all other differences pass.
  struct Focus {
    std::size_t partingRound = 0;
    ir::NodeId read = kNone;  ///< Where the runs part in that round.
    Action write;             ///< In the last round.
  };

  LevelId observer = kPublic;
  std::vector<Placement> start;
  std::vector<Round> play;
  std::optional<Focus> focus;
};

/// The steps of a thread and its descendants, up to a policy that their domain does not allow.
struct UnconfinedRun {
  const DeclaredThread* thread = nullptr;
  std::vector<const Transition*> steps;
  /// The `flow` that the run ends by entering. Without one, its last step is under such a policy.
  ir::NodeId flow = kNone;
};

}  // namespace dsec::verify
