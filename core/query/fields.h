#pragma once

#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec {

/// The field of this name in each record that `file` can see.
std::vector<Symbol> fieldsCalled(const Workspace& workspace, FileId file, std::string_view name);

}  // namespace dsec
