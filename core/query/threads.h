#pragma once

#include <vector>

#include "core/database/workspace.h"

namespace dsec {

/// The threads of the program of `root` that may run the code of `decl`: itself, or those that name
/// it through any chain of defs and vars. Imported files come first, each in source order.
std::vector<DeclRef> threadsReaching(const Workspace& workspace, FileId root, DeclRef decl);

}  // namespace dsec
