#include "server/project/rule_choices.h"

#include <fmt/format.h>

#include <utility>

#include "server/protocol/uri.h"

namespace dsec::server {

Json RuleChoices::Choice::json() const {
  return {{"mechanism", nameOf(rules.mechanism)},
          {"source", mechanismSource},
          {"timing", nameOf(rules.timing)},
          {"timingSource", timingSource}};
}

RuleChoices::Choice RuleChoices::choose(const std::string& path) {
  const host::RuleSettings config = configured(pathBehindVersionView(path).value_or(path));
  const auto sourceOf = [](const auto& setting, const auto& key) -> std::string_view {
    if (setting) return "setting";
    return key ? "dsec.json" : "default";
  };
  return {editor_.over(config), sourceOf(editor_.mechanism, config.mechanism),
          sourceOf(editor_.timing, config.timing)};
}

bool RuleChoices::setEditorSettings(const host::RuleSettings& settings) {
  if (std::exchange(editor_, settings) == settings) return false;
  byFolder_.clear();
  return true;
}

bool RuleChoices::refresh(const std::string& path) {
  const auto found = byFolder_.find(folderOf(path));
  if (found == byFolder_.end() || !isOnDisk(path)) return false;
  if (lookUp(path) == found->second) return false;
  byFolder_.clear();  // The same dsec.json may govern other folders.
  return true;
}

std::vector<std::string> RuleChoices::takeComplaints() { return std::exchange(complaints_, {}); }

host::RuleSettings RuleChoices::configured(const std::string& path) {
  if (editor_.isComplete() || !isOnDisk(path)) return {};
  auto found = byFolder_.find(folderOf(path));
  if (found == byFolder_.end()) found = byFolder_.emplace(folderOf(path), lookUp(path)).first;
  return found->second;
}

host::RuleSettings RuleChoices::lookUp(const std::string& path) {
  const host::Config config = host::nearestConfig(files_, path);
  const bool isNews = std::exchange(lastErrors_[config.path], config.error) != config.error;
  if (isNews && !config.error.empty()) {
    complaints_.push_back(fmt::format("Cannot use {}: {}.", config.path, config.error));
  }
  return config.settings;
}

}  // namespace dsec::server
