#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/ide/navigation/mentions.h"
#include "core/ide/navigation/rename.h"

namespace dsec::ide {

/// Why the program would break, or change its meaning, if `occurrences` got the new name.
std::optional<RenameRefusal> findClash(const Workspace& workspace, const Referent& referent,
                                       const std::vector<Occurrence>& occurrences,
                                       std::string_view newName, const StopRequested& stop);

}  // namespace dsec::ide
