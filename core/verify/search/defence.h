#pragma once

#include <vector>

#include "core/verify/search/game.h"

namespace dsec::verify {

/// The answers of `defenders`, which are in order of likelihood, with kNone for standing still.
/// `inUse` are the local cells of both pools.
Defence defenceAgainst(const Observer& observer, const Attack& attack,
                       const std::vector<Term>& defenders, CellSet inUse);

/// Whether a defender's next step reads the cell of this name, for some contents that the attacker
/// may add to `store`.
bool mayRead(Explorer& explorer, Term thread, Store store, CellSet inUse, Term name);

}  // namespace dsec::verify
