#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/database/file_system.h"
#include "core/ide/completion/completion.h"
#include "core/text/executor.h"
#include "host/source_files.h"
#include "server/protocol/pieces.h"

namespace dsec::server {

/// Tells one state of a file on disk from the next, without reading it.
struct Stamp {
  bool exists = false;
  /// It changed so lately that a further change might leave the rest of the stamp as it is.
  bool unsettled = false;
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::int64_t changedAt = 0;

  bool operator==(const Stamp&) const = default;
};

/// All that a session needs from outside. The process implements it with threads, descriptors and
/// the disk; `serveInProcess` with none of them. The session outlives all work that it hands over.
class Environment {
 public:
  using Task = std::function<void()>;
  /// Each has its own workers, so that a long command never holds up the search for files or fixes.
  enum class Lane : std::uint8_t { Indexing, Commands };

  virtual ~Environment() = default;

  // For any thread.

  /// A message that has yet to leave is dropped when a newer one has the same, non-empty, `topic`.
  virtual void send(Pieces body, std::string topic) = 0;
  virtual void log(std::string_view line) = 0;
  virtual FileSystem& files() = 0;
  virtual Executor& executor() = 0;
  virtual Stamp stamp(const std::string& path) = 0;
  /// As `host::readLink`.
  virtual std::optional<std::string> readLink(const std::string& path) = 0;
  virtual host::SourceFiles findSources(const std::string& folder, const StopRequested& stop) = 0;
  /// Runs `task` on the session's thread.
  virtual void post(Task task) = 0;
  /// Polled by commands, which end early once it is true.
  virtual bool isOutOfTime() = 0;

  // For the session's thread.

  virtual ide::FolderLister& folders() = 0;
  virtual void postAfter(std::chrono::milliseconds delay, Task task) = 0;
  virtual void offload(Lane lane, Task task) = 0;
  /// Ends the server when that process ends.
  virtual void followProcess(int processId) = 0;
  /// Puts `text` in a private file that lasts as long as the server, and returns its path.
  virtual std::optional<std::string> saveReport(std::string_view name, std::string_view text) = 0;
};

}  // namespace dsec::server
