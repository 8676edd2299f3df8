#pragma once

#include <functional>
#include <map>
#include <string>

#include "server/project/project.h"
#include "server/protocol/json.h"

namespace dsec::server {

/// A copy of one program, made on the session's thread, for a worker to run or verify. Each result
/// is the command line's JSON with its plain rendering under "text"; a refusal is thrown.
class ProgramJob {
 public:
  /// `file` is up to date. An empty `thread` means all of them.
  ProgramJob(Project& project, FileId file, std::string thread);

  /// The thread's name, or else the file's.
  [[nodiscard]] std::string subject() const;
  Json run(const StopRequested& stop);
  Json verify(const StopRequested& stop, const std::function<void(const std::string&)>& report);

 private:
  FileId check(Workspace& workspace) const;
  [[nodiscard]] std::string spelled(const std::string& path) const;

  Snapshot snapshot_;
  Mechanism mechanism_;
  std::string thread_;
  std::map<std::string, std::string> spellings_;  ///< From canonical paths to the client's.
};

}  // namespace dsec::server
