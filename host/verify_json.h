#pragma once

#include <nlohmann/json_fwd.hpp>

#include "core/verify/verify.h"

namespace dsec::host {

/// The verdict, the witness, the states and the notes.
nlohmann::json findingJson(const verify::Result& result);

/// What `dsec verify --format json` prints.
nlohmann::json verifyJson(const verify::Report& report);

}  // namespace dsec::host
