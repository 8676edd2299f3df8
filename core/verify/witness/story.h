#pragma once

#include <string>

#include "core/verify/witness/narrator.h"
#include "core/verify/witness/replay.h"

namespace dsec::verify {

Witness leakWitness(Model& model, Property property, const Leak& leak,
                    const ReplayedLeak& replayed);
Witness unconfinedWitness(Model& model, const ReplayedRun& run);

/// "`secret`, read at line 3", or "the thread's position, tested at line 3".
std::string sourceOf(Model& model, const ReplayedLeak& replayed);

}  // namespace dsec::verify
