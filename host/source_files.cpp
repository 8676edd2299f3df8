#include "host/source_files.h"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <set>
#include <utility>

#include "host/disk.h"

namespace dsec::host {
namespace {

std::string joined(const std::string& folder, std::string_view name) {
  return folder + (folder.ends_with('/') ? "" : "/") + std::string(name);
}

bool holdsBuildOutput(const std::string& folder) {
  return factsOf(joined(folder, "CMakeCache.txt")).error == 0 ||
         factsOf(joined(folder, "CACHEDIR.TAG")).error == 0;
}

}  // namespace

bool isSkippedFolder(std::string_view name) {
  return name.starts_with('.') || name == "build" || name == "node_modules";
}

SourceFiles findSourceFiles(const std::string& folder, const StopRequested& stop) {
  SourceFiles found;
  std::set<std::pair<std::uint64_t, std::uint64_t>> entered;
  // Links wait at the back, so that a folder is found under its own name where it has one.
  std::deque<std::string> pending{folder};
  while (!pending.empty() && !(stop && stop())) {
    const std::string current = std::move(pending.front());
    pending.pop_front();
    const FileFacts facts = factsOf(current);
    if (facts.error == 0 && !entered.emplace(facts.device, facts.inode).second) continue;
    const FolderListing listing = listFolder(current);
    for (const auto& [name, isFolder, isLink] : listing.entries) {
      if (!isFolder) {
        if (name.ends_with(kSourceExtension) && !name.starts_with('.')) {
          found.paths.push_back(joined(current, name));
        }
      } else if (!isSkippedFolder(name) && !holdsBuildOutput(joined(current, name))) {
        pending.insert(isLink ? pending.end() : pending.begin(), joined(current, name));
      }
    }
    if (listing.error != 0) found.unreadable.push_back({current, describeFailure(listing.error)});
  }
  std::sort(found.paths.begin(), found.paths.end());
  return found;
}

}  // namespace dsec::host
