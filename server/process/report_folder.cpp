#include "server/process/report_folder.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace dsec::server {

std::optional<std::string> ReportFolder::save(std::string_view name, std::string_view text) {
  const std::lock_guard lock(mutex_);
  if (path_.empty()) {
    std::error_code error;
    std::string pattern = (std::filesystem::temp_directory_path(error) / "dsec-XXXXXX").string();
    if (error || mkdtemp(pattern.data()) == nullptr) return std::nullopt;
    path_ = pattern;
  }
  const bool isSource = name.ends_with(".dsec");
  // A report gets a new name each time, or an editor would go on showing its copy of the last.
  std::string path = isSource ? fmt::format("{}/{}", path_, name)
                              : fmt::format("{}/{}.{}.txt", path_, name, ++count_);
  unlink(path.c_str());
  std::ofstream file(path);
  if (!(file << text << std::flush)) return std::nullopt;
  if (isSource) chmod(path.c_str(), S_IRUSR);
  return path;
}

void ReportFolder::remove() {
  const std::lock_guard lock(mutex_);
  std::error_code ignored;
  if (!path_.empty()) std::filesystem::remove_all(path_, ignored);
}

}  // namespace dsec::server
