#pragma once

#include "core/ide/completion/completion.h"
#include "core/ide/completion/unfinished_code.h"

namespace dsec::ide {

/// For what follows `import`: the `.dsec` files that are not imported yet, and the folders.
Completions pathCompletions(const Workspace& workspace, const UnfinishedCode& unfinished,
                            FolderLister& folders);

}  // namespace dsec::ide
