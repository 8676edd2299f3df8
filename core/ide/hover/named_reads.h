#pragma once

#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// The levels of the vars that code reads by name, itself or in the nearest functions that it
/// mentions, outside any spawn. The checker forgets a read that everyone may know of, though one
/// that is released to everyone is just what a reader wants to be shown.
std::vector<LevelId> levelsReadByName(const Workspace& workspace, DeclRef ref, ExprId code);

}  // namespace dsec::ide
