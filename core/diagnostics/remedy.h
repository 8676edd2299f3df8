#pragma once

#include "core/database/workspace.h"

namespace dsec {

/// The policy to suggest for a leak: a named one that lets nobody else in, or else the fewest pairs
/// that do it. One that `allows` covers is preferred. kNoPolicy if `leak.read` is `{}`.
PolicyId remedyFor(const Workspace& workspace, FileId file, const Problem::Leak& leak,
                   PolicyId allows);

}  // namespace dsec
