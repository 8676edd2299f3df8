#pragma once

#include "core/verify/search/leak_search.h"
#include "core/verify/witness/narrator.h"

namespace dsec::verify {

/// The two runs of a leak.
Witness leakWitness(Machine& machine, const Narrator& narrator, Property property,
                    const Leak& leak);

/// The run that leads to the graph's goal: a step under a policy that its domain does not allow.
Witness confinementWitness(Machine& machine, const Narrator& narrator, const ThreadGraph& graph);

}  // namespace dsec::verify
