#pragma once

#include <string_view>

#include "core/database/workspace.h"
#include "core/runtime/datum.h"

namespace dsec::runtime {

/// Reads source text as a value for `var`. Constructors and fields are found through the var's
/// type, so they need not be in scope. Throws `std::invalid_argument` with a message for the user.
Datum readLiteral(const Workspace& workspace, Symbol var, std::string_view text);

}  // namespace dsec::runtime
