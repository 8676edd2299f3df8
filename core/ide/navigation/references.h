#pragma once

#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// Where the name at the position is used, by path and then in source order. On an import: every
/// import of that file. Searches the known files, so they are all to be up to date.
std::vector<Location> references(const Workspace& workspace, FileId file, Position position,
                                 bool includeDeclaration, const StopRequested& stop = {});

}  // namespace dsec::ide
