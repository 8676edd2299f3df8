#pragma once

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"
#include "core/types/type_error.h"

namespace dsec {

Problem explainTypeError(const Workspace& workspace, DeclRef decl, const TypeError& error);

}  // namespace dsec
