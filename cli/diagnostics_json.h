#pragma once

#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "cli/session.h"

namespace dsec::cli {

/// Counted from 1, in code points.
Range userRange(const Workspace& workspace, const Location& location);

nlohmann::ordered_json diagnosticJson(Session& session, const Diagnostic& diagnostic);
/// The value of `"diagnostics"` in the output of `dsec check --format json`.
nlohmann::ordered_json diagnosticsJson(Session& session,
                                       const std::vector<Diagnostic>& diagnostics);

/// Prints to stdout; invalid UTF-8, which a path may hold, is replaced.
void printJson(const nlohmann::ordered_json& value);

}  // namespace dsec::cli
