#pragma once

#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct DocumentLink {
  Range range;  ///< An import's path, without its quotes.
  FileId target = kNone;
};

/// One for each import of a file that can be read.
std::vector<DocumentLink> documentLinks(const Workspace& workspace, FileId file,
                                        const StopRequested& stop = {});

}  // namespace dsec::ide
