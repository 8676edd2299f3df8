#pragma once

// What a user may change about a program for one run. Each function throws `std::invalid_argument`
// with a message for that user.

#include <map>
#include <string_view>

#include "core/database/workspace.h"
#include "core/runtime/datum.h"

namespace dsec::runtime {

/// Reads `VAR=VALUE` into `initial`. The program has no `obstacles`.
void setVar(const Workspace& workspace, FileId root, std::string_view assignment,
            std::map<Symbol, Datum>& initial);

/// Reads `DOMAIN=POLICY`. A written `allows` is replaced in the workspace, which then needs an
/// `update`; the policy of any other domain is for the run alone, and goes into `allows`.
void allowDomain(Workspace& workspace, FileId root, std::string_view assignment,
                 std::map<Symbol, PolicyId>& allows);

/// The thread that is called `name` in the results of a run.
Symbol threadNamed(const Workspace& workspace, FileId root, std::string_view name);

}  // namespace dsec::runtime
