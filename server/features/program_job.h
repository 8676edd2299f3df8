#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "server/project/project.h"
#include "server/protocol/json.h"

namespace dsec::server {

/// Names a security diagnostic in a way that holds in any workspace with the same text.
struct LeakAddress {
  Location location;
  DiagnosticCode code = DiagnosticCode::IllegalFlow;
  std::size_t index = 0;  ///< Among those with the same location and code.
};

/// A copy of one program, made on the session's thread, for a worker to run or verify. Each result
/// is the command line's JSON with its plain rendering under "text"; a refusal is thrown.
class ProgramJob {
 public:
  /// `file` is up to date. An empty `thread` means all of them.
  ProgramJob(Project& project, FileId file, std::string thread);
  /// For `verify` to decide this diagnostic alone, in a program that runs its code.
  ProgramJob(Project& project, const LeakAddress& leak);

  /// The thread's name, or else the file's.
  [[nodiscard]] std::string subject() const;
  Json run(const StopRequested& stop);
  Json verify(const StopRequested& stop, const std::function<void(const std::string&)>& report);

 private:
  struct Part {
    std::string spelling;  ///< Its path as the client spells it.
    CheckRules rules;
  };
  struct Leak {
    std::string path;
    LeakAddress address;
    CheckRules rules;  ///< Those under which the editor shows it.
  };

  FileId check(Workspace& workspace) const;
  [[nodiscard]] std::string spelled(const std::string& path) const;

  Snapshot snapshot_;
  std::string thread_;
  std::map<std::string, Part> parts_;  ///< By canonical path.
  std::optional<Leak> leak_;
};

}  // namespace dsec::server
