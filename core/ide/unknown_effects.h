#pragma once

#include <set>

#include "core/database/workspace.h"

namespace dsec::ide {

/// The declarations, in the program of `file`, whose effects are not known: those with an error of
/// syntax, names or types, and all that use one. The checker takes a broken def to do nothing, so
/// as not to report errors in its users; showing that as their effect would be false comfort.
std::set<DeclRef> declarationsOfUnknownEffect(const Workspace& workspace, FileId file);

}  // namespace dsec::ide
