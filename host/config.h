#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/database/file_system.h"
#include "core/security/mechanism.h"

namespace dsec::host {

inline constexpr std::string_view kConfigName = "dsec.json";

struct Config {
  std::string path;                    ///< Of the dsec.json; empty if there is none.
  std::optional<Mechanism> mechanism;  ///< Absent if it names none, or has an `error`.
  std::string error;                   ///< What is wrong with it: one line, without the path.
};

/// The nearest dsec.json up from the folder of `sourcePath`, which is canonical. A path that is not
/// absolute has none. Nothing is cached.
Config nearestConfig(FileSystem& files, const std::string& sourcePath);

}  // namespace dsec::host
