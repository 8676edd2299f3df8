#pragma once

#include <string>

#include "core/database/workspace.h"

namespace dsec::test {

/// Cuts out or guards only the code that the checker objects to, where that keeps the types.
///
/// Random programs that pass by luck are mostly small. Mended ones are large and lie at the edge of
/// what the checker accepts, which is where a leak that it overlooks would be.
std::string mended(std::string program, WorkspaceOptions options = {},
                   Mechanism mechanism = Mechanism::Static, Timing timing = Timing::Error);

}  // namespace dsec::test
