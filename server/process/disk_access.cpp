#include "server/process/disk_access.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace dsec::server {

Stamp stampOnDisk(const std::string& path) {
  using std::chrono::nanoseconds;
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return {};
  const nanoseconds changedAt =
      std::chrono::seconds(facts.st_ctim.tv_sec) + nanoseconds(facts.st_ctim.tv_nsec);
  // File times advance by the kernel's tick, and on some file systems by whole seconds.
  const std::chrono::milliseconds tick(facts.st_ctim.tv_nsec == 0 ? 2000 : 20);
  const nanoseconds age = std::chrono::system_clock::now().time_since_epoch() - changedAt;
  return {.exists = true,
          .unsettled = std::chrono::abs(age) < tick,
          .inode = facts.st_ino,
          .size = facts.st_size,
          .changedAt = changedAt.count()};
}

std::vector<DiskFolders::Entry> DiskFolders::list(const std::string& folder) {
  std::vector<Entry> entries;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    entries.push_back({entry->path().filename().string(), entry->is_directory(ignored)});
  }
  return entries;
}

std::optional<std::string> ReportFolder::save(std::string_view name, std::string_view text) {
  const std::lock_guard lock(mutex_);
  if (path_.empty()) {
    std::error_code error;
    std::string pattern = (std::filesystem::temp_directory_path(error) / "dsec-XXXXXX").string();
    if (error || mkdtemp(pattern.data()) == nullptr) return std::nullopt;
    path_ = pattern;
  }
  // A new name each time, or an editor would go on showing its copy of the last report.
  std::string path = fmt::format("{}/{}.{}.txt", path_, name, ++count_);
  std::ofstream file(path);
  if (!(file << text << std::flush)) return std::nullopt;
  return path;
}

void ReportFolder::remove() {
  const std::lock_guard lock(mutex_);
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace dsec::server
