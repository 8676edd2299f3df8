#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <vector>

#include "cli/session.h"

namespace dsec::cli {

/// A SARIF 2.1.0 log of one run. Files under the working directory are named relative to it.
/// `failures` say which files could not be read.
nlohmann::ordered_json sarifLog(Session& session, const std::vector<Diagnostic>& diagnostics,
                                std::span<const std::string> failures = {});

}  // namespace dsec::cli
