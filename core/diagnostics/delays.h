#pragma once

// Why the time of a test depends on what it tests, and whether `atomic` could hide that.

#include <cstdint>
#include <string>

#include "core/diagnostics/explainer.h"

namespace dsec {

/// "this `if` takes 1 step if its test holds, and none otherwise".
std::string describeDelay(const Explainer& explainer, Place test);

enum class Ending : std::uint8_t { Sure, Unknown, NotSure };

/// As far as the text and the summaries of the defs in it show.
Ending endingOf(const Workspace& workspace, Place code);

/// Whether `call` is of a def whose time may depend on what it reads or is given.
bool callsUnevenDef(const Workspace& workspace, Place call);

}  // namespace dsec
