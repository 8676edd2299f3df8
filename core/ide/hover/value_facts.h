#pragma once

// The lines of a hover that say what a value carries, and where arguments go.

#include <string>
#include <vector>

#include "core/query/inspection.h"
#include "core/query/secrets.h"

namespace dsec::ide {

/// Of a value in `ref` whose type is `kind`.
std::vector<std::string> describeSecrets(const Workspace& workspace, DeclRef ref, ShapeKind kind,
                                         const std::vector<CarriedSecret>& secrets);

/// A line or more for each name among the parameters of `fun`; or for `only` that one.
std::vector<std::string> describeArguments(const Workspace& workspace, Place fun,
                                           const Inspection& inspection, PatternId only = kNone);

}  // namespace dsec::ide
