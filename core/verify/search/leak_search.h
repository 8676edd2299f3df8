#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/verify/search/game_solver.h"

namespace dsec::verify {

/// A declared thread, with its domain in each of two runs.
struct Placement {
  const Program::Thread* thread = nullptr;
  std::array<DomainId, 2> domains = {};
};

struct Leak {
  LevelId observer = kPublic;
  std::vector<Placement> start;
  std::vector<Round> play;
};

struct LeakFindings {
  std::optional<Leak> leak;
  Gaps gaps;
  /// A thread that is not secure thread by thread, if it is undecided whether the pool is.
  const Program::Thread* suspect = nullptr;
};

/// Looks for a violation of non-disclosure or non-interference.
///
/// Both properties are compositional, so each thread is first tried alone, which is cheap and
/// settles most secure programs. A thread that fails there may still be covered for by another, so
/// only a win on the whole pool counts as a leak.
LeakFindings searchForLeak(Machine& machine, Contents& contents, Property property,
                           std::size_t maxStates, Meter& meter);

}  // namespace dsec::verify
