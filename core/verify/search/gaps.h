#pragma once

#include <set>

#include "core/verify/semantics/terms.h"

namespace dsec::verify {

/// Why a search that found nothing proves nothing.
struct Gaps {
  std::set<Term> sampledCells;  ///< Anonymous.
  bool outOfStates = false;
  bool tooLarge = false;
  bool endlessAtomic = false;
  bool discardedWitness = false;

  [[nodiscard]] bool any() const {
    return outOfStates || tooLarge || endlessAtomic || discardedWitness || !sampledCells.empty();
  }
};

}  // namespace dsec::verify
