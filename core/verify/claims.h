#pragma once

// What a diagnostic says, as filters on the steps of a run. This is all that the verifier takes
// from the leak rules, and it only says where to look.

#include <optional>

#include "core/diagnostics/problem.h"
#include "core/verify/search/step_filter.h"

namespace dsec::verify {

/// The checker gives one diagnostic for one place, however many secrets reach it, and names one. So
/// each claim comes with a wider one: that something else is wrong at the same place.
struct LeakClaim {
  StepFilter read;
  StepFilter write;
  bool isAboutPosition = false;
  LevelId observer = kPublic;
  /// Where the diagnostic marks a call that writes the cell at several places, it names only one.
  std::optional<StepFilter> writeOfSameCell;
  StepFilter anyRead;
  StepFilter anyWriteThere;
};
struct FlowClaim {
  StepFilter flow;
  StepFilter anyFlowThere;
};

// The problem's declaration is part of the model's code, and no thread has started yet.
LeakClaim claimOf(Model& model, const Problem& problem, const Problem::Leak& facts);
/// That what the call reads, which the missing `flow` would release, shows in some write.
LeakClaim claimOf(Model& model, const Problem& problem, const Problem::MissingFlow& facts);
FlowClaim claimOf(Model& model, const Problem& problem, const Problem::Unconfined& facts);

}  // namespace dsec::verify
