#pragma once

#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// What checking found in an up-to-date file, put into words, in source order.
std::vector<Problem> problemsOf(const Workspace& workspace, FileId file, Mechanism mechanism,
                                Timing timing = Timing::Error);

}  // namespace dsec
