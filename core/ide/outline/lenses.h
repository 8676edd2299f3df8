#pragma once

#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// Where to offer to run and to verify a thread.
struct ThreadLens {
  Range range;  ///< The thread's name.
  std::string thread;
};

std::vector<ThreadLens> threadLenses(const Workspace& workspace, FileId file,
                                     const StopRequested& stop = {});

}  // namespace dsec::ide
