#pragma once

#include <functional>

#include "core/security/mechanism.h"
#include "core/security/timing.h"
#include "core/text/span.h"

namespace dsec {

/// The settings that decide which findings are errors.
struct CheckRules {
  Mechanism mechanism = Mechanism::Static;
  Timing timing = Timing::Error;
  bool operator==(const CheckRules&) const = default;
};

/// What each file is checked under.
using RulesOf = std::function<CheckRules(FileId)>;

}  // namespace dsec
