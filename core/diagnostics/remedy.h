#pragma once

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// The policy to suggest for a leak: a named one that lets nobody else in, or else the fewest pairs
/// that do it. One that the domain of the read allows is preferred; or any domain, where that is
/// not known. kNoPolicy if `leak.read` is `{}`.
PolicyId remedyFor(const Workspace& workspace, FileId file, const Problem::Leak& leak);

}  // namespace dsec
