#pragma once

#include <vector>

#include "cli/session.h"
#include "core/ide/effects.h"

namespace dsec::cli {

/// Fails, and says why on stderr, if the program has errors or one of the effects is unknown.
Exit statusOfEffects(Session& session, const Root& root,
                     const std::vector<ide::EffectEntry>& entries);

}  // namespace dsec::cli
