#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "server/project/rule_choices.h"
#include "server/project/spellings.h"
#include "server/project/tracked_files.h"

namespace dsec::server {

struct Document {
  std::string uri;  ///< As the client spelled it.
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
  void reload(FileId file);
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
  [[nodiscard]] std::string unusedPathFor(const std::string& path) const;
  std::optional<CheckRules> findRules(FileId file);
  void forgetRules(FileId file);
  void forgetAllRules();
  void noteImports(FileId file);
  void noteChange(FileId file);
  [[nodiscard]] const std::string* failureBehind(FileId file) const;

  Environment& environment_;
  TrackedFiles files_;
  RuleChoices ruleChoices_;
  Spellings spellings_;
  std::unique_ptr<Workspace> workspace_;
  std::map<std::string, Document> documents_;  ///< By `pathOfUri`.
  std::vector<FileState> states_;
  std::vector<FileId> stale_;
  std::map<FileId, std::string> failures_;
  std::uint64_t revision_ = 0;
};

}  // namespace dsec::server
