#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/verify/verify.h"

namespace dsec::host {

/// What `dsec verify --format json` prints.
nlohmann::json verifyJson(const verify::Report& report);

}  // namespace dsec::host
