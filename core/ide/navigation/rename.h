#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/database/workspace.h"
#include "core/ide/file_edits.h"

namespace dsec::ide {

struct RenameRefusal {
  std::string message;  ///< Plain text for the user: why, and what would help.
};

struct RenameTarget {
  Range range;
  std::string name;
};

std::variant<RenameTarget, RenameRefusal> prepareRename(const Workspace& workspace, FileId file,
                                                        Position position);

/// Edits, by path, after which every name means what it meant before; or why there are none.
/// Reaches all known files, open or not, so they are all to be up to date.
std::variant<std::vector<EditsToFile>, RenameRefusal> rename(const Workspace& workspace,
                                                             FileId file, Position position,
                                                             std::string_view newName,
                                                             const StopRequested& stop = {});

}  // namespace dsec::ide
