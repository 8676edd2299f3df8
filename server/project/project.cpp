#include "server/project/project.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "server/protocol/message.h"
#include "server/protocol/uri.h"

namespace dsec::server {

Project::Project(Environment& environment)
    : environment_(environment),
      files_(environment),
      ruleChoices_(environment.files()),
      workspace_(std::make_unique<Workspace>(files_, environment.executor())) {}

Document& Project::open(const std::string& uri, std::int32_t version, std::string_view text) {
  const std::string path = pathOfUri(uri);
  const auto [entry, isNew] = documents_.try_emplace(path);
  Document& opened = entry->second;
  try {
    if (isNew) {
      const std::string own = unusedPathFor(canonicalPathOf(uri));
      if (isOnDisk(own)) files_.record(own, {});
      opened.file = workspace_->open(own, text);
    } else {
      workspace_->replaceAll(opened.file, text);
    }
  } catch (...) {
    close(uri);
    throw;
  }
  opened.uri = uri;
  opened.outOfSync = false;
  opened.mayLackChange = false;
  stateOf(opened.file).document = &opened;
  spellings_.learn(uri, environment_.files());
  forgetRules(opened.file);
  noteEdit(opened, version);
  return opened;
}

// A file that is open through two links has two texts, so the second gets a name of its own.
std::string Project::unusedPathFor(const std::string& path) const {
  std::string unused = path;
  for (int copy = 2;; ++copy) {
    const std::optional<FileId> known = workspace_->find(unused);
    if (!known || !workspace_->isOpen(*known)) return unused;
    unused = path + " (" + std::to_string(copy) + ")";
  }
}

void Project::noteEdit(Document& document, std::int32_t version) {
  const bool skipsVersions = std::int64_t{version} - document.version != 1;
  if (std::exchange(document.mayLackChange, false) && skipsVersions) document.outOfSync = true;
  document.version = version;
  noteChange(document.file);
}

void Project::close(const std::string& uri) {
  const auto closed = documents_.extract(pathOfUri(uri));
  if (!closed || closed.mapped().file == kNone) return;
  const FileId file = closed.mapped().file;
  stateOf(file).document = nullptr;
  workspace_->close(file);
  forgetRules(file);
  noteChange(file);
}

void Project::noteLostMessage() {
  for (auto& [path, document] : documents_) document.mayLackChange = true;
}

void Project::requireInSync(FileId file) const {
  const Document* opened = documentOf(file);
  if (opened == nullptr || !opened->outOfSync) return;
  throw RequestError(ErrorCode::ContentModified,
                     "a change to " + opened->uri + " was lost; close the file and open it again");
}

Document* Project::document(const std::string& uri) {
  const auto found = documents_.find(pathOfUri(uri));
  return found == documents_.end() ? nullptr : &found->second;
}

const Document* Project::documentOf(FileId file) const { return stateOf(file).document; }

std::optional<FileId> Project::fileOf(const std::string& uri) {
  if (const Document* opened = document(uri)) return opened->file;
  const std::string path = pathOfUri(uri);
  if (!isOnDisk(path)) return std::nullopt;
  const FileId file = workspace_->load(path);
  refreshText(file);
  if (workspace_->status(file) != FileSystem::Contents::Status::Ok) return std::nullopt;
  spellings_.learn(uri, environment_.files());
  return file;
}

std::string Project::uriOf(FileId file) const {
  const Document* opened = documentOf(file);
  return opened != nullptr ? opened->uri : spellings_.uriOf(workspace_->path(file));
}

std::string Project::canonicalPathOf(const std::string& uri) {
  const std::string path = pathOfUri(uri);
  return isOnDisk(path) ? environment_.files().canonical(path) : path;
}

void Project::setFolders(const std::vector<std::string>& uris) {
  spellings_.setFolders(uris, environment_.files());
}

void Project::addMember(FoundFile found) {
  FileId file = kNone;
  if (found.source && !files_.knows(found.path)) {
    files_.record(found.path, found.stamp);
    file = workspace_->adopt(found.path, std::move(*found.source), found.encoding);
  } else {
    file = workspace_->load(found.path);
    refreshText(file);
  }
  if (!spellings_.isInFolder(found.path)) spellings_.learn(found.uri, environment_.files());
  stateOf(file).member = true;
  forgetRules(file);
}

void Project::removeMember(const std::string& path) {
  const std::optional<FileId> file = workspace_->find(path);
  if (!file) return;
  stateOf(*file).member = false;
  refreshText(*file);
  forgetRules(*file);
}

void Project::reload(FileId file) {
  if (workspace_->isOpen(file)) return;
  workspace_->reload(file);
  stale_.push_back(file);
  noteChange(file);
}

void Project::refreshText(FileId file) {
  const std::string& path = workspace_->path(file);
  if (!workspace_->isOpen(file) && isOnDisk(path) && files_.mayHaveChanged(path)) reload(file);
}

void Project::refreshLinks(FileId file) {
  const std::string path = workspace_->path(file);
  if (!files_.forgetMovedLinksTo(path)) return;
  // Reading a file makes its importers follow their paths again.
  if (!workspace_->isOpen(file)) return reload(file);
  const std::string text = workspace_->source(file).text();
  workspace_->close(file);
  workspace_->open(path, text);
  noteChange(file);
}

void Project::refreshConfig(FileId file) {
  if (ruleChoices_.refresh(workspace_->path(file))) forgetAllRules();
}

void Project::refreshAround(FileId file) {
  constexpr std::size_t kMaxFiles = 16;
  refreshConfig(file);
  std::vector<FileId> near{file};
  for (std::size_t next = 0; next < near.size(); ++next) {
    refreshText(near[next]);
    refreshLinks(near[next]);
    for (const FileId imported : stateOf(near[next]).imports) {
      if (near.size() == kMaxFiles) break;
      if (std::find(near.begin(), near.end(), imported) == near.end()) near.push_back(imported);
    }
  }
}

void Project::setRuleSettings(const host::RuleSettings& settings) {
  if (ruleChoices_.setEditorSettings(settings)) forgetAllRules();
}

std::optional<CheckRules> Project::reportedUnder(FileId file) {
  if (stateOf(file).rulesAreKnown) return stateOf(file).rules;
  const std::optional<CheckRules> rules = findRules(file);
  stateOf(file).rulesAreKnown = true;
  if (std::exchange(stateOf(file).rules, rules) != rules) {
    const std::vector<FileId> imports = stateOf(file).imports;
    for (const FileId imported : imports) forgetRules(imported);
  }
  return rules;
}

std::optional<CheckRules> Project::findRules(FileId file) {
  const auto ownRules = [&](FileId each) {
    return ruleChoices_.choose(workspace_->path(each)).rules;
  };
  // Each entry is an importer, with the strictest rules on one chain of imports from it to `file`.
  std::vector<std::pair<FileId, CheckRules>> pending{{file, ownRules(file)}};
  std::set<std::tuple<FileId, Mechanism, Timing>> seen;
  std::optional<CheckRules> strictest;
  while (!pending.empty()) {
    const auto [user, rules] = pending.back();
    pending.pop_back();
    if (!seen.emplace(user, rules.mechanism, rules.timing).second) continue;
    const bool isRoot = isMember(user) || documentOf(user) != nullptr;
    if (isRoot) strictest = host::stricterOf(rules, strictest.value_or(rules));
    if (strictest == CheckRules()) break;
    for (const FileId importer : workspace_->importers(user)) {
      pending.emplace_back(importer, host::stricterOf(rules, ownRules(importer)));
    }
  }
  return strictest;
}

CheckRules Project::rulesOf(FileId file) {
  const std::optional<CheckRules> reported = reportedUnder(file);
  return reported ? *reported : ruleChoices_.choose(workspace_->path(file)).rules;
}

bool Project::update(FileId file, const StopRequested& stop) {
  if (const std::string* failure = failureBehind(file)) throw std::runtime_error(*failure);
  try {
    if (!workspace_->update(file, stop)) return false;
  } catch (const std::exception& error) {
    failures_.emplace(file, error.what());
    for (const FileId part : workspace_->program(file)) failures_.emplace(part, error.what());
    throw;
  }
  noteImports(file);
  return true;
}

const std::string* Project::failureBehind(FileId file) const {
  if (failures_.empty()) return nullptr;
  for (const FileId part : workspace_->program(file)) {
    if (const auto found = failures_.find(part); found != failures_.end()) return &found->second;
  }
  return nullptr;
}

std::vector<FileId> Project::takeStaleFiles() {
  std::vector<FileId> stale = workspace_->takeAffectedFiles();
  stale.insert(stale.end(), stale_.begin(), stale_.end());
  stale_.clear();
  return stale;
}

void Project::rebuild() {
  auto fresh = std::make_unique<Workspace>(files_, environment_.executor());
  for (FileId file = 0; file < workspace_->fileCount(); ++file) {
    const std::string& path = workspace_->path(file);
    const FileId same = documentOf(file) != nullptr
                            ? fresh->open(path, workspace_->source(file).text())
                            : fresh->load(path);
    if (same != file) throw std::runtime_error("the files changed while they were read again");
  }
  workspace_ = std::move(fresh);
  failures_.clear();
  forgetAllRules();
}

Project::FileState& Project::stateOf(FileId file) {
  if (file >= states_.size()) states_.resize(file + 1);
  return states_[file];
}

const Project::FileState& Project::stateOf(FileId file) const {
  static const FileState kUntouched;
  return file < states_.size() ? states_[file] : kUntouched;
}

void Project::forgetRules(FileId file) {
  stateOf(file).rulesAreKnown = false;
  stale_.push_back(file);
}

void Project::forgetAllRules() {
  ++revision_;
  for (FileId file = 0; file < workspace_->fileCount(); ++file) forgetRules(file);
}

void Project::noteImports(FileId file) {
  const std::vector<FileId> imports = workspace_->imports(file);
  if (imports == stateOf(file).imports) return;
  for (const FileId former : std::exchange(stateOf(file).imports, imports)) forgetRules(former);
  for (const FileId imported : imports) forgetRules(imported);
}

void Project::noteChange(FileId file) {
  ++revision_;
  if (failureBehind(file) == nullptr) return;
  try {
    rebuild();
  } catch (const std::exception& error) {
    failures_[file] = error.what();
  }
}

}  // namespace dsec::server
