#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/file_system.h"
#include "core/diagnostics/check_rules.h"

namespace dsec {
class Workspace;
}

namespace dsec::host {

inline constexpr std::string_view kConfigName = "dsec.json";

/// What a flag, an editor's setting or a dsec.json asks for. What it leaves open is absent.
struct RuleSettings {
  std::optional<Mechanism> mechanism;
  std::optional<Timing> timing;

  [[nodiscard]] bool isComplete() const { return mechanism && timing; }
  /// These settings, then `fallback`, then the defaults.
  [[nodiscard]] CheckRules over(const RuleSettings& fallback) const;
  bool operator==(const RuleSettings&) const = default;
};

/// The stricter mechanism and the stricter timing. They find every error that either side does.
CheckRules stricterOf(CheckRules left, CheckRules right);

/// For each readable file of the roots' programs: the strictest of its own rules and its
/// importers'.
std::map<FileId, CheckRules> strictestRules(const Workspace& workspace,
                                            const std::vector<FileId>& roots,
                                            const RulesOf& ownRules);

struct Config {
  std::string path;       ///< Of the dsec.json; empty if there is none.
  RuleSettings settings;  ///< Empty if it has an `error`.
  std::string error;      ///< What is wrong with it: one line, without the path.
};

/// The nearest dsec.json up from the folder of `sourcePath`, which is canonical. A path that is not
/// absolute has none. Nothing is cached.
Config nearestConfig(FileSystem& files, const std::string& sourcePath);

}  // namespace dsec::host
