#include "server/project/mechanisms.h"

#include <fmt/format.h>

#include <utility>

#include "server/protocol/uri.h"

namespace dsec::server {

Mechanisms::Choice Mechanisms::choose(const std::string& path) {
  if (override_) return {*override_, "setting"};
  if (!isOnDisk(path)) return {Mechanism::Static, "default"};
  auto found = byFolder_.find(folderOf(path));
  if (found == byFolder_.end()) found = byFolder_.emplace(folderOf(path), lookUp(path)).first;
  const std::optional<Mechanism> configured = found->second.mechanism;
  return configured ? Choice{*configured, "dsec.json"} : Choice{Mechanism::Static, "default"};
}

bool Mechanisms::setOverride(std::optional<Mechanism> mechanism) {
  if (override_ == mechanism) return false;
  override_ = mechanism;
  byFolder_.clear();
  return true;
}

bool Mechanisms::refresh(const std::string& path) {
  const auto found = byFolder_.find(folderOf(path));
  if (found == byFolder_.end() || !isOnDisk(path)) return false;
  if (lookUp(path).mechanism == found->second.mechanism) return false;
  byFolder_.clear();  // The same dsec.json may govern other folders.
  return true;
}

std::vector<std::string> Mechanisms::takeComplaints() { return std::exchange(complaints_, {}); }

host::Config Mechanisms::lookUp(const std::string& path) {
  host::Config config = host::nearestConfig(files_, path);
  const bool isNews = std::exchange(lastErrors_[config.path], config.error) != config.error;
  if (isNews && !config.error.empty()) {
    complaints_.push_back(fmt::format("Cannot use {}: {}.", config.path, config.error));
  }
  return config;
}

}  // namespace dsec::server
