#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/config.h"

namespace dsec::server {

/// Chooses a file's mechanism as the command line does, with the setting in the flag's place. The
/// nearest dsec.json is remembered for each folder until `refresh` finds it different.
class Mechanisms {
 public:
  struct Choice {
    Mechanism mechanism = Mechanism::Static;
    std::string_view source;  ///< "setting", "dsec.json" or "default".
  };

  explicit Mechanisms(FileSystem& files) : files_(files) {}

  Choice choose(const std::string& path);
  /// Each returns whether some choice may have changed.
  bool setOverride(std::optional<Mechanism> mechanism);
  bool refresh(const std::string& path);

  /// What is wrong with each dsec.json that has gone wrong since the last call.
  std::vector<std::string> takeComplaints();

 private:
  host::Config lookUp(const std::string& path);

  FileSystem& files_;
  std::optional<Mechanism> override_;
  std::map<std::string, host::Config, std::less<>> byFolder_;
  std::map<std::string, std::string> lastErrors_;
  std::vector<std::string> complaints_;
};

}  // namespace dsec::server
