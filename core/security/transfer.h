#pragma once

#include <cstdint>

#include "core/security/trail.h"

namespace dsec {

/// What an edge of the solver's graph does to the items that pass along it.
struct Transfer {
  enum class Kind : std::uint8_t {
    Copy,
    Call,          ///< From a function's effects into its caller's, or a new thread's parent's.
    Reads,         ///< R of a function, as Read items.
    Waits,         ///< T of a function, as Read items.
    Writes,        ///< W of a function.
    ReadsAsWaits,  ///< R of a function or of an expression, as Wait items.
    Fit,           ///< What `bound` does not permit, and the function's own demands and spawns.
    Findings,      ///< What is an error at a boundary.
    Unsettled,     ///< What a boundary leaves to its users.
  };

  Kind kind = Kind::Copy;
  PolicyId inForce = kNoPolicy;
  PolicyId tested = kNoPolicy;
  Elsewhere elsewhere;
  BoundId bound = kNone;
  GroupExprId site = kNone;       ///< For the items that have none in this declaration.
  GroupExprId spawnSite = kNone;  ///< For those that it sends elsewhere.
  Trail step = kNone;
  Trail spawnStep = kNone;
};

/// Makes a Demand or a Requires one of the thread at `position`, where no caller's policy applies.
void settleAt(LevelId position, Item& item);
/// Turns an item of a function into one of the code that calls it. False if nothing is left of it.
bool passCall(Lattice& lattice, const Transfer& call, Item& item);
/// Selects R, T or W. False if the item is not part of it.
bool passSelection(Lattice& lattice, const Transfer& selection, Item& item);
/// False if the bound permits the item.
bool passFit(Catalogue& catalogue, const Transfer& fit, Item& item);

}  // namespace dsec
