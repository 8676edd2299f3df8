#pragma once

#include <nlohmann/json_fwd.hpp>
#include <vector>

#include "cli/session.h"

namespace dsec::cli {

/// A SARIF 2.1.0 log of one run. Files under the working directory are named relative to it.
nlohmann::ordered_json sarifLog(Session& session, const std::vector<Diagnostic>& diagnostics);

}  // namespace dsec::cli
