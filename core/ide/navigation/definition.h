#pragma once

#include <optional>

#include "core/database/workspace.h"

namespace dsec::ide {

struct Definition {
  Range origin;     ///< The name or the path that was asked about.
  Location target;  ///< The whole declaration or binding; the start of an imported file.
  Range name;       ///< Within `target`.
};

/// Where a name or a type variable is introduced, or the file that an import names.
std::optional<Definition> definition(const Workspace& workspace, FileId file, Position position);

}  // namespace dsec::ide
