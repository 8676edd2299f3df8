#pragma once

#include <chrono>
#include <set>
#include <string>

#include "server/project/indexer.h"
#include "server/project/project.h"
#include "server/project/publisher.h"

namespace dsec::server {

/// Follows the disk. What the client reports takes effect at once. But some clients report nothing,
/// and none reports what lies outside its folders, so in idle time this also sweeps the stamps of
/// the known files and looks again for each dsec.json.
class DiskWatch {
 public:
  DiskWatch(Project& project, Indexer& indexer, Publisher& publisher, Client& client,
            Environment& environment)
      : project_(project),
        indexer_(indexer),
        publisher_(publisher),
        client_(client),
        environment_(environment) {}

  /// Asks the client to report changes, if it can, and starts to sweep.
  void begin();
  void stop() { stopped_ = true; }
  /// Something at this URI, a file or a folder, was created, changed or deleted.
  void noteChange(const std::string& uri);
  /// If a link on the document's path has changed, its text goes to the file that is there now.
  void followLinks(Document& document);
  void startSweep();
  /// Looks at one file; false if no sweep is under way.
  bool sweepNext();

 private:
  using Clock = std::chrono::steady_clock;

  void scheduleSweep();

  Project& project_;
  Indexer& indexer_;
  Publisher& publisher_;
  Client& client_;
  Environment& environment_;
  bool stopped_ = false;
  bool clientWatches_ = false;
  FileId next_ = kNone;
  std::set<std::string, std::less<>> sweptFolders_;
  Clock::duration sweepCost_{};
};

}  // namespace dsec::server
