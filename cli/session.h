#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.h"
#include "cli/output.h"
#include "core/database/workspace.h"
#include "host/config.h"
#include "host/disk.h"
#include "host/thread_executor.h"

namespace dsec::cli {

/// A file named on the command line, up to date with all that it imports.
struct Root {
  FileId file = kNone;
  Mechanism mechanism = Mechanism::Static;
  Timing timing = Timing::Error;
};

/// The disk, and stdin as the file `<stdin>` of the working directory.
class InputFiles : public host::DiskFileSystem {
 public:
  Contents read(const std::string& path) override;
  /// The path to read for a command-line argument, which may be `-`.
  std::string pathOf(const std::string& argument);

 private:
  std::string stdinPath_;
  std::optional<Contents> stdin_;
};

/// A file or folder that a command went on without.
struct Unreadable {
  std::string name;    ///< As it is shown.
  std::string reason;  ///< Completes "cannot read x: ".
};

/// "1 error", "2 errors".
std::string counted(std::size_t count, std::string_view noun);

/// What every command works with. Its functions throw `UsageError` for a bad dsec.json, and for a
/// file that cannot be read, unless that is one of many.
class Session {
 public:
  enum class Colour : std::uint8_t { Auto, Always, Never };

  Session(host::RuleSettings flags, Colour colour);

  Workspace& workspace() { return workspace_; }
  InputFiles& files() { return files_; }
  Executor& executor() { return executor_; }

  /// Each file named and the .dsec files under each folder named, once; none stands for `.`.
  std::vector<std::string> sourcePaths(const std::vector<std::string>& arguments);
  /// Loads and checks one file, or stdin for `-`.
  Root load(const std::string& argument);
  /// Loads and checks the `sourcePaths`. An argument that names nothing at all is a `UsageError`.
  std::vector<Root> loadAll(const std::vector<std::string>& arguments);
  /// What `sourcePaths` and `loadAll` left out.
  [[nodiscard]] const std::vector<Unreadable>& unreadable() const { return unreadable_; }
  /// Says on stderr what they left out, if anything.
  [[nodiscard]] Exit mentionUnreadable() const;

  /// For the files of the root's program: the strictest of a file's own rules and its importers'.
  RulesOf rulesOf(const Root& root);
  /// Of the root's whole program, imported files first.
  std::vector<Diagnostic> diagnostics(const Root& root);
  /// Of all their programs. A file that several share is judged once.
  std::vector<Diagnostic> diagnostics(const std::vector<Root>& roots);
  /// Whether `timing-leak` warnings stand for errors in any file of their programs.
  bool warnsOfTiming(const std::vector<Root>& roots);
  /// For a command whose result is not the diagnostics: says on stderr if there are errors.
  Exit mentionErrors(const Root& root);
  /// Prints each with its source lines, followed by an empty line.
  void report(const std::vector<Diagnostic>& diagnostics, Stream stream);

  /// For output: relative to the working directory, where the file is under it.
  [[nodiscard]] std::string displayPath(const std::string& canonicalPath) const;
  [[nodiscard]] std::string fileName(FileId file) const {
    return displayPath(workspace_.path(file));
  }
  /// Ends in `/`.
  [[nodiscard]] const std::string& workingFolder() const { return workingFolder_; }
  [[nodiscard]] bool usesColour(Stream stream) const;

 private:
  Root check(FileId file);
  CheckRules ownRules(FileId file);
  std::map<FileId, CheckRules> strictestRules(const std::vector<Root>& roots);

  InputFiles files_;
  host::ThreadExecutor executor_;
  Workspace workspace_;
  host::RuleSettings flags_;
  std::map<std::string, CheckRules> rulesByFolder_;
  std::vector<Unreadable> unreadable_;
  Colour colour_;
  std::string workingFolder_;
};

}  // namespace dsec::cli
