#pragma once

// A def that is passed as a value counts as called, since that is how its effects get there. The
// callers and callees of an item are asked for by its file and the start of its `nameRange`.

#include <optional>
#include <vector>

#include "core/ide/outline/symbols.h"

namespace dsec::ide {

struct Calls {
  OutlineItem other;         ///< The caller of incoming calls, the callee of outgoing ones.
  std::vector<Range> sites;  ///< In the caller's file.
};

/// The def, thread or var that is named at the position.
std::optional<OutlineItem> prepareCallHierarchy(const Workspace& workspace, FileId file,
                                                Position position);
/// Searches the known files, so they are all to be up to date.
std::vector<Calls> incomingCalls(const Workspace& workspace, FileId file, Position position,
                                 const StopRequested& stop = {});
std::vector<Calls> outgoingCalls(const Workspace& workspace, FileId file, Position position);

}  // namespace dsec::ide
