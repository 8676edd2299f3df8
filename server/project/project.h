#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/problem_cache.h"
#include "server/project/gradual_reload.h"
#include "server/project/rule_choices.h"
#include "server/project/spellings.h"
#include "server/project/tracked_files.h"

namespace dsec::server {

/// From this size on, work on a whole file takes longer than an edit may wait.
inline constexpr std::uint32_t kLargeFileLines = 2000;

using SharedProblems = std::vector<std::shared_ptr<const Problem>>;

struct Document {
  std::string uri;   ///< As the client spelled it.
  std::string path;  ///< Canonical. A file and a link to it have the same.
  FileId file = kNone;
  std::int32_t version = 0;
  bool outOfSync = false;      ///< A change was lost, so the text is not the editor's.
  bool mayLackChange = false;  ///< A message was lost since its last change; the next will tell.
};

/// A file that a search of the workspace folders found.
struct FoundFile {
  std::string path;  ///< Canonical.
  std::string uri;
  std::optional<SourceFile> source;  ///< Absent if it was known already, or could not be read.
  Encoding encoding = Encoding::Utf8;
  Stamp stamp;
};

/// The workspace, and what the client makes of its files.
///
/// A *root* is a file that is open, or a member of a workspace folder. Diagnostics are reported for
/// the roots and all that they import, just as `dsec check` on the roots would report them.
class Project {
 public:
  explicit Project(Environment& environment);

  [[nodiscard]] Workspace& workspace() const { return *workspace_; }
  [[nodiscard]] const TrackedFiles& files() const { return files_; }
  RuleChoices& ruleChoices() { return ruleChoices_; }
  /// Grows with every change of text, settings or files.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }

  // Documents and URIs.

  Document& open(const std::string& uri, std::int32_t version, std::string_view text);
  void noteEdit(Document& document, std::int32_t version);
  void close(const std::string& uri);
  /// Moves the document's text to the file that it would be given if it were opened now.
  void reopen(Document& document);
  /// `swapIn`, for an open document whose text will be put back.
  void swapText(FileId file, Excerpt& excerpt);
  /// A document that is open on this canonical path.
  Document* documentAt(const std::string& path);
  /// Whether the file is a second buffer, open through a link, that importers do not see.
  [[nodiscard]] bool isSecondBuffer(FileId file) const;
  /// Whether the file is an editor's view of another version of some file, as in a diff.
  [[nodiscard]] bool isVersionView(FileId file) const;
  /// A message that may have been a change to some document could not be read.
  void noteLostMessage();
  /// Refuses the request in hand unless the file's text is the editor's.
  void requireInSync(FileId file) const;
  /// By any spelling of its URI.
  Document* document(const std::string& uri);
  [[nodiscard]] const Document* documentOf(FileId file) const;
  /// The open document, or else the file on disk; nothing if there is neither.
  std::optional<FileId> fileOf(const std::string& uri);
  [[nodiscard]] std::string uriOf(FileId file) const;
  [[nodiscard]] std::string canonicalPathOf(const std::string& uri);

  // Folders and the disk.

  void setFolders(const std::vector<std::string>& uris);
  void addMember(FoundFile found);
  void removeMember(const std::string& path);
  [[nodiscard]] bool isMember(FileId file) const { return stateOf(file).member; }
  /// A large file is read later, by `update` or `finishReloads`.
  void reload(FileId file);
  /// False if stopped.
  bool finishReloads(const StopRequested& stop);
  /// Whether it is a member that is there, but whose text could not be had.
  [[nodiscard]] bool isUnreadMember(FileId file) const;
  /// Each takes up a change on disk that nobody told of.
  void refreshText(FileId file);
  void refreshLinks(FileId file);
  void refreshConfig(FileId file);
  /// All of the above, for a file and the first few that it imports: its cost is bounded.
  void refreshAround(FileId file);
  void setRuleSettings(const host::RuleSettings& settings);

  // Checking.

  /// The rules that the file's diagnostics are reported under: the strictest of its own and those
  /// of the reported files that import it. Nothing if they are not reported.
  std::optional<CheckRules> reportedUnder(FileId file);
  /// The same, but a file that is not reported has its own.
  CheckRules rulesOf(FileId file);
  /// As `Workspace::update`. If checking fails it throws, and so for any file that depends on
  /// the same ones, until one of those changes.
  bool update(FileId file, const StopRequested& stop);
  /// Of an up-to-date file, under `rulesOf`. Nothing if stopped. An open document's explanations
  /// are kept for the next call.
  std::optional<SharedProblems> problems(FileId file, const StopRequested& stop);
  /// Files whose diagnostics may differ since the last call.
  std::vector<FileId> takeStaleFiles();
  /// Starts again from the texts alone, after a failure that may have left the analysis unsound.
  /// Files keep their ids.
  void rebuild();

 private:
  struct FileState {
    Document* document = nullptr;
    bool member = false;
    bool rulesAreKnown = false;
    std::optional<CheckRules> rules;  ///< The last answer of `reportedUnder`.
    std::vector<FileId> imports;      ///< As of its last update.
  };

  FileState& stateOf(FileId file);
  [[nodiscard]] const FileState& stateOf(FileId file) const;
  void attach(Document& document, FileId file);
  void detach(Document& document);
  FileId openBuffer(const std::string& path, std::string_view text);
  bool isCopyOfLibrary(const std::string& path, std::string_view text);
  [[nodiscard]] const std::string& libraryUri() const;
  void reloadAtOnce(FileId file);
  bool finishReload(FileId file, const StopRequested& stop);
  [[nodiscard]] std::optional<FileId> reloadBehind(FileId file) const;
  std::optional<CheckRules> findRules(FileId file);
  void forgetRules(FileId file);
  void forgetAllRules();
  void noteImports(FileId file);
  void noteChange(FileId file);
  void recoverFromFailure(FileId file);
  [[nodiscard]] const std::string* failureBehind(FileId file) const;

  Environment& environment_;
  TrackedFiles files_;
  RuleChoices ruleChoices_;
  Spellings spellings_;
  std::unique_ptr<Workspace> workspace_;
  ProblemCache problemCache_;
  std::map<FileId, GradualReload> reloads_;
  mutable std::string libraryUri_;  ///< Of a copy that is saved when a URI is first needed.
  std::map<std::string, Document> documents_;  ///< By `pathOfUri`.
  std::vector<FileState> states_;
  std::vector<FileId> stale_;
  std::map<FileId, std::string> failures_;
  std::uint64_t revision_ = 0;
};

}  // namespace dsec::server
