#pragma once

#include "core/diagnostics/story.h"

namespace dsec {

/// The name through which a story reaches its cell: a var's if that is known, else a local one.
/// A parameter counts only in `reader`, the declaration that is spoken of. The declarations that
/// were looked into are added to `consulted`.
Place nameOfCell(const Workspace& workspace, const Story& story, DeclRef reader,
                 Sources* consulted = nullptr);

}  // namespace dsec
