#include "server/protocol/disk_environment.h"

#include <chrono>
#include <utility>

namespace dsec::server {

Stamp DiskEnvironment::stamp(const std::string& path) {
  const host::FileFacts facts = host::factsOf(path);
  if (facts.error != 0) return {};
  // File times advance by the kernel's tick, and on some file systems by whole seconds.
  const bool wholeSeconds = (facts.changedAt % std::chrono::seconds(1)).count() == 0;
  const std::chrono::milliseconds tick(wholeSeconds ? 2000 : 20);
  const auto age = std::chrono::system_clock::now().time_since_epoch() - facts.changedAt;
  return {.exists = true,
          .unsettled = std::chrono::abs(age) < tick,
          .inode = facts.inode,
          .size = facts.size,
          .changedAt = facts.changedAt.count()};
}

std::vector<ide::FolderLister::Entry> DiskEnvironment::list(const std::string& folder) {
  std::vector<Entry> entries;
  for (host::FolderListing::Entry& entry : host::listFolder(folder).entries) {
    entries.push_back({std::move(entry.name), entry.isFolder});
  }
  return entries;
}

}  // namespace dsec::server
