#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "server/project/project.h"
#include "server/protocol/progress.h"

namespace dsec::server {

/// Keeps the project's members equal to the files in the workspace folders. A worker finds, reads
/// and parses them; the session's thread adopts them one at a time, when it has nothing else to do.
class Indexer {
 public:
  Indexer(Project& project, Client& client, Environment& environment)
      : project_(project), client_(client), environment_(environment) {}

  /// Searches the new set of folders, with progress.
  void setFolders(std::vector<std::string> uris);
  [[nodiscard]] const std::vector<std::string>& folders() const { return folders_; }
  /// Looks for files that have come or gone: now, or after the search that is under way.
  void search();
  /// The same, unless searching has lately taken more than a small share of the time: the search is
  /// then owed, and it is for the caller to ask again.
  void searchSoon();
  [[nodiscard]] bool owesSearch() const { return owesSearch_ && !wasCancelled_; }
  void cancel(const Json& progressToken);
  void stop();

  /// Adopts one file; false if none is waiting.
  bool adoptNext();
  [[nodiscard]] bool isBusy() const { return searching_ || !found_.empty(); }
  /// Why the last search may have missed some members; empty if it missed none.
  [[nodiscard]] const std::string& gap() const { return gap_; }

 private:
  using Clock = std::chrono::steady_clock;
  using Paths = std::set<std::string>;
  class Search;

  void start(std::shared_ptr<Progress> progress);
  void takeBatch(std::vector<FoundFile> batch, std::size_t done, std::size_t total);
  void warnOfUnreadable(const std::string& folder, const std::string& reason);
  void finish(const Paths& gone, std::string gap, Clock::duration listing);

  Project& project_;
  Client& client_;
  Environment& environment_;
  std::vector<std::string> folders_;
  Paths members_;     ///< Adopted or about to be.
  Paths unreadable_;  ///< Folders that the user has been told of.
  std::deque<FoundFile> found_;
  std::shared_ptr<Progress> progress_;  ///< Of the last search.
  bool searching_ = false;
  bool searchAgain_ = false;
  bool owesSearch_ = false;
  bool wasCancelled_ = false;
  std::string gap_;
  Clock::time_point cheapAfter_;
};

}  // namespace dsec::server
