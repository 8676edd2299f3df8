#pragma once

// Runs again what a search has found, and checks it against the definition. This shares the
// semantics with the searches and nothing else: it has its own idea of what the observer may learn,
// what they see, and which cells of two runs are the same. What fails here is never shown.

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "core/verify/search/leak.h"
#include "core/verify/witness/run_record.h"

namespace dsec::verify {

struct ReplayedLeak {
  std::array<std::vector<Event>, 2> runs;
  std::size_t writer = 0;  ///< The run that ends in the unmatched event.
  /// Whether the other run has a thread that should have matched it. That run then ends in what the
  /// thread does instead.
  bool hasCounterpart = false;
};

struct ReplayedRun {
  std::vector<Event> events;  ///< The last is the unconfined one.
  ir::NodeId flow = kNone;    ///< That the domain does not allow.
};

/// Nothing unless the runs are possible, agree on all that the observer may learn, part somewhere,
/// and end in a visible change that the other run does not match.
std::optional<ReplayedLeak> replay(Model& model, Property property, const Leak& leak);
/// Nothing unless the run is possible, and ends under a policy that its domain does not allow.
std::optional<ReplayedRun> replay(Model& model, const UnconfinedRun& run);

}  // namespace dsec::verify
