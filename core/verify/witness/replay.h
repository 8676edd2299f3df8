#pragma once

// Runs again what a search has found, and checks it against the definition. This shares the
// semantics with the searches and nothing else: it has its own idea of what the observer may learn,
// what they see, and which cells of two runs are the same. What fails here is never shown.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/verify/search/leak.h"

namespace dsec::verify {

/// Something that happens in a run, before it is put into words.
struct Event {
  Action
      action;  ///< Finished for a thread that has ended. A Read that is yet to come has no value.
  std::string thread;
  std::uint32_t round = 0;
  WitnessStep::Mark mark = WitnessStep::Mark::None;
};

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
