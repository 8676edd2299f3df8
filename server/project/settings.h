#pragma once

#include <string>

#include "host/config.h"
#include "server/protocol/json.h"

namespace dsec::server {

struct Settings {
  host::RuleSettings rules;
  bool effectHints = true;
  bool typeHints = true;
  bool codeLens = true;
  /// What was wrong with each of the two settings, which then has its strictest value.
  std::string mechanismError;
  std::string timingError;

  bool operator==(const Settings&) const = default;
};

/// `base`, with whatever the `dsec` section sets. Keys may be nested or dotted.
Settings readSettings(const Json& section, Settings base);
/// The `dsec` section of an object that holds all of an editor's settings; null if it has none.
Json sectionOf(const Json& settings);

}  // namespace dsec::server
