#pragma once

#include "core/ide/completion.h"
#include "core/ide/typing.h"

namespace dsec::ide {

/// For what follows `import`: the `.dsec` files that are not imported yet, and the folders.
Completions pathCompletions(const Workspace& workspace, const Typing& typing,
                            FolderLister& folders);

}  // namespace dsec::ide
