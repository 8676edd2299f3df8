#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/ide/completion/completion.h"
#include "server/protocol/environment.h"

namespace dsec::server {

Stamp stampOnDisk(const std::string& path);

class DiskFolders : public ide::FolderLister {
 public:
  std::vector<Entry> list(const std::string& folder) override;
};

/// A temporary folder that only this user can read, made when it is first needed. A report shows
/// the program's secrets.
class ReportFolder {
 public:
  std::optional<std::string> save(std::string_view name, std::string_view text);
  void remove();

 private:
  std::mutex mutex_;
  std::string path_;
  int count_ = 0;
};

}  // namespace dsec::server
