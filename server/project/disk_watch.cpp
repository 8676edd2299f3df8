#include "server/project/disk_watch.h"

#include <algorithm>
#include <utility>

#include "server/protocol/uri.h"

namespace dsec::server {

void DiskWatch::begin() {
  scheduleSweep();
  if (!client_.can().registersWatchers) return;
  // A folder that is moved or deleted is reported alone, without the files in it.
  constexpr int kCreatedOrDeleted = 5;
  const Json watchers = Json::array({{{"globPattern", "**/*.dsec"}},
                                     {{"globPattern", "**/dsec.json"}},
                                     {{"globPattern", "**/*"}, {"kind", kCreatedOrDeleted}}});
  const Json registration{{"id", "dsec/files"},
                          {"method", "workspace/didChangeWatchedFiles"},
                          {"registerOptions", {{"watchers", watchers}}}};
  client_.request("client/registerCapability", {{"registrations", Json::array({registration})}},
                  [this](const Message& response) { clientWatches_ = !response.failed; });
}

void DiskWatch::noteChange(const std::string& uri) {
  const std::string path = project_.canonicalPathOf(uri);
  if (!isOnDisk(path)) return;
  if (Document* document = project_.document(uri)) followLinks(*document);
  const std::optional<FileId> file = project_.workspace().find(path);
  if (file) {
    project_.reload(*file);
  } else {
    startSweep();
  }
  if (file && project_.isMember(*file) && environment_.stamp(path).exists) return;
  if (path.ends_with(host::kSourceExtension)) {
    indexer_.search();
  } else {
    indexer_.searchSoon();
  }
}

void DiskWatch::followLinks(Document& document) {
  std::string path = project_.canonicalPathOf(document.uri);
  if (path == document.path || project_.workspace().isLibrary(document.file)) return;
  const bool wasSeenByImporters = !project_.isSecondBuffer(document.file);
  const std::string former = std::exchange(document.path, std::move(path));
  publisher_.reopen(document);
  if (wasSeenByImporters) publisher_.promoteBufferAt(former);
}

void DiskWatch::startSweep() {
  next_ = 0;
  sweptFolders_.clear();
  sweepCost_ = {};
}

bool DiskWatch::sweepNext() {
  if (next_ >= project_.workspace().fileCount()) {
    next_ = kNone;
    return false;
  }
  const Clock::time_point start = Clock::now();
  const FileId file = std::exchange(next_, next_ + 1);
  const std::string path = project_.workspace().path(file);
  if (sweptFolders_.emplace(folderOf(path)).second) project_.refreshConfig(file);
  if (const Document* open = project_.documentOf(file)) followLinks(*project_.document(open->uri));
  project_.refreshLinks(file);
  const bool changed = project_.files().mayHaveChanged(path);
  sweepCost_ += Clock::now() - start;
  if (changed) project_.refreshText(file);
  return true;
}

void DiskWatch::scheduleSweep() {
  using std::chrono::milliseconds;
  constexpr int kRestsPerSweep = 100;
  const auto rest = std::chrono::duration_cast<milliseconds>(kRestsPerSweep * sweepCost_);
  environment_.postAfter(std::clamp(rest, milliseconds(1000), milliseconds(10'000)), [this] {
    if (stopped_) return;
    scheduleSweep();
    if (next_ == kNone) startSweep();
    if (!clientWatches_ || indexer_.owesSearch()) indexer_.searchSoon();
  });
}

}  // namespace dsec::server
