#pragma once

#include <vector>

#include "core/database/database.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// Imports that fail, and names with two meanings.
void explainScope(const Workspace& workspace, FileId file, std::vector<Problem>& problems);

/// Whether a name that is not declared may be one that a failed import would have brought.
bool hasFailedImport(const Workspace& workspace, FileId file);

/// The `map` of `List.map`, if `use` is its `List`; otherwise kNone.
UseId memberAfter(const Decl& decl, UseId use);

/// Whether `use` is the `map` of `List.map` or the `int` of `list int`. The first word has the
/// error.
bool continuesUnknownName(const Workspace& workspace, DeclRef decl, UseId use);

/// `suggests` looks through every name in scope for the nearest.
Problem explainUnknownName(const Workspace& workspace, DeclRef decl, UseId use, bool suggests);

/// The error for a var whose value names the var itself, outside any `fun`. The first var on such a
/// cycle gets the error, and the others an empty list. Nothing if it is on none.
std::optional<std::vector<TypeError>> explainCycleOfVar(const Workspace& workspace, DeclRef var);

}  // namespace dsec
