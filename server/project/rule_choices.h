#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "host/config.h"
#include "server/protocol/json.h"

namespace dsec::server {

/// Chooses a file's own mechanism and timing as the command line does, with the editor's settings
/// in the place of flags. Each folder's nearest dsec.json is remembered until `refresh` finds it
/// different.
class RuleChoices {
 public:
  struct Choice {
    CheckRules rules;
    /// Each is "setting", "dsec.json" or "default".
    std::string_view mechanismSource;
    std::string_view timingSource;

    /// The result of `dsec/mechanism`.
    [[nodiscard]] Json json() const;
    bool operator==(const Choice&) const = default;
  };

  explicit RuleChoices(FileSystem& files) : files_(files) {}

  Choice choose(const std::string& path);
  /// Each returns whether some choice may have changed.
  bool setEditorSettings(const host::RuleSettings& settings);
  bool refresh(const std::string& path);

  /// What is wrong with each dsec.json that has gone wrong since the last call.
  std::vector<std::string> takeComplaints();

 private:
  host::RuleSettings configured(const std::string& path);
  host::RuleSettings lookUp(const std::string& path);

  FileSystem& files_;
  host::RuleSettings editor_;
  std::map<std::string, host::RuleSettings, std::less<>> byFolder_;
  std::map<std::string, std::string> lastErrors_;
  std::vector<std::string> complaints_;
};

}  // namespace dsec::server
