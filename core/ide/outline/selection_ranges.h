#pragma once

#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// The ever larger pieces of syntax around a position, from a token to the file. Never empty.
std::vector<Range> selectionRanges(const Workspace& workspace, FileId file, Position position);

}  // namespace dsec::ide
