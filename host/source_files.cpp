#include "host/source_files.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <deque>
#include <filesystem>
#include <set>
#include <system_error>
#include <utility>

#include "host/disk.h"

namespace dsec::host {
namespace {

namespace fs = std::filesystem;

bool holdsBuildOutput(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / "CMakeCache.txt", ignored) ||
         fs::exists(folder / "CACHEDIR.TAG", ignored);
}

}  // namespace

bool isSkippedFolder(std::string_view name) {
  return name.starts_with('.') || name == "build" || name == "node_modules";
}

SourceFiles findSourceFiles(const std::string& folder, const StopRequested& stop) {
  SourceFiles found;
  std::set<std::pair<dev_t, ino_t>> entered;
  // Links wait at the back, so that a folder is found under its own name where it has one.
  std::deque<fs::path> pending{folder};
  while (!pending.empty() && !(stop && stop())) {
    const fs::path current = std::move(pending.front());
    pending.pop_front();
    struct stat facts {};
    if (stat(current.c_str(), &facts) == 0 && !entered.emplace(facts.st_dev, facts.st_ino).second) {
      continue;
    }
    std::error_code error;
    for (fs::directory_iterator entry(current, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      const std::string name = entry->path().filename().string();
      std::error_code ignored;
      if (!entry->is_directory(ignored)) {
        if (name.ends_with(kSourceExtension) && !name.starts_with('.')) {
          found.paths.push_back(entry->path().string());
        }
      } else if (!isSkippedFolder(name) && !holdsBuildOutput(entry->path())) {
        pending.insert(entry->is_symlink(ignored) ? pending.end() : pending.begin(), entry->path());
      }
    }
    if (error) found.unreadable.push_back({current.string(), describeFailure(error.value())});
  }
  std::sort(found.paths.begin(), found.paths.end());
  return found;
}

}  // namespace dsec::host
