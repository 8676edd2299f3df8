#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "server/protocol/environment.h"

namespace dsec::server {

/// The disk as the workspace sees it, with a stamp for each file as it was when read. Only `knows`
/// may be called from another thread.
class TrackedFiles : public FileSystem {
 public:
  explicit TrackedFiles(Environment& environment) : environment_(environment) {}

  Contents read(const std::string& path) override;
  std::string canonical(const std::string& path) override;

  /// For a file whose text reached the workspace in another way.
  void record(const std::string& path, Stamp stamp);
  [[nodiscard]] bool knows(const std::string& path) const;
  [[nodiscard]] bool mayHaveChanged(const std::string& path) const;
  /// Whether some path that led to this file through a link now leads elsewhere.
  bool forgetMovedLinksTo(const std::string& path);

 private:
  [[nodiscard]] std::optional<Stamp> recorded(const std::string& path) const;

  Environment& environment_;
  mutable std::mutex mutex_;
  std::map<std::string, Stamp> stamps_;
  std::map<std::string, std::set<std::string>> linksTo_;
};

}  // namespace dsec::server
