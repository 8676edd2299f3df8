#include "server/project/tracked_files.h"

#include <filesystem>

namespace dsec::server {

FileSystem::Contents TrackedFiles::read(const std::string& path) {
  // Stamped first, so that a change during the read shows later.
  record(path, environment_.stamp(path));
  return environment_.files().read(path);
}

std::string TrackedFiles::canonical(const std::string& path) {
  std::string target = environment_.files().canonical(path);
  if (target != path && target != std::filesystem::path(path).lexically_normal().string()) {
    linksTo_[target].insert(path);
  }
  return target;
}

bool TrackedFiles::forgetMovedLinksTo(const std::string& path) {
  const auto links = linksTo_.find(path);
  return links != linksTo_.end() && std::erase_if(links->second, [&](const std::string& link) {
                                      return environment_.files().canonical(link) != path;
                                    }) > 0;
}

void TrackedFiles::record(const std::string& path, Stamp stamp) {
  const std::lock_guard lock(mutex_);
  stamps_[path] = stamp;
}

bool TrackedFiles::knows(const std::string& path) const { return recorded(path).has_value(); }

bool TrackedFiles::mayHaveChanged(const std::string& path) const {
  const std::optional<Stamp> stamp = recorded(path);
  return stamp && (stamp->unsettled || *stamp != environment_.stamp(path));
}

std::optional<Stamp> TrackedFiles::recorded(const std::string& path) const {
  const std::lock_guard lock(mutex_);
  const auto found = stamps_.find(path);
  return found == stamps_.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace dsec::server
