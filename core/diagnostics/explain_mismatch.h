#pragma once

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"
#include "core/types/type_error.h"

namespace dsec {

/// Fills in the words and the facts of `problem`, which has its declaration and location.
void explainMismatch(const Workspace& workspace, const TypeError::Mismatch& mismatch,
                     Problem& problem);

}  // namespace dsec
