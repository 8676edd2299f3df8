#pragma once

#include <optional>
#include <string>

#include "core/security/mechanism.h"
#include "server/protocol/json.h"

namespace dsec::server {

struct Settings {
  std::optional<Mechanism> mechanism;
  bool effectHints = true;
  bool typeHints = true;
  bool codeLens = true;
  /// What was wrong with `mechanism`, which is then `static`, the strictest.
  std::string error;

  bool operator==(const Settings&) const = default;
};

/// `base`, with whatever the `dsec` section sets. Keys may be nested or dotted.
Settings readSettings(const Json& section, Settings base);
/// The `dsec` section of an object that holds all of an editor's settings; null if it has none.
Json sectionOf(const Json& settings);

}  // namespace dsec::server
