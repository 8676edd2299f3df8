#pragma once

// The searches behind one diagnostic. They follow one thread at a time, and those that it spawns.
// Other threads need not run: whatever they could write, the store may hold anyway.

#include <cstddef>
#include <optional>
#include <set>

#include "core/verify/search/leak.h"
#include "core/verify/search/step_filter.h"

namespace dsec::verify {

struct LeakQuestion {
  StepFilter& read;  ///< Only these reads, or tests of the domain, may find different things.
  StepFilter& write;
  bool positionsMayDiffer = false;
  LevelId observer = kPublic;
};

struct FocusedResult {
  std::optional<Leak> leak;
  std::set<LevelId> levelsWritten;  ///< By the steps that `write` matched, seen or not.
};

/// Looks for two runs that go step for step, part at `read`, and come to a `write` in one that the
/// other does not match with the same change.
FocusedResult searchForOneLeak(Explorer& explorer, const LeakQuestion& question,
                               std::size_t maxStates);

/// Looks for a run that enters a `flow` that the filter matches.
std::optional<UnconfinedRun> searchForOneFlow(Explorer& explorer, StepFilter& flow,
                                              std::size_t maxStates);

}  // namespace dsec::verify
