#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/runtime/report.h"

namespace dsec::host {

/// What `dsec run --format json` prints.
nlohmann::json runJson(const runtime::RunResult& result, const runtime::FileNamer& fileName);
/// One element of its `trace`.
nlohmann::json traceEventJson(const runtime::TraceEvent& event, const runtime::FileNamer& fileName);

}  // namespace dsec::host
