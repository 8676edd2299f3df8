#include "server/project/project.h"

#include <algorithm>
#include <set>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "server/protocol/uri.h"

namespace dsec::server {

Project::Project(Environment& environment)
    : environment_(environment),
      files_(environment),
      ruleChoices_(environment.files()),
      workspace_(std::make_unique<Workspace>(files_, environment.executor())) {}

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
  constexpr std::int64_t kLargeFileBytes = 64 << 10;
  if (workspace_->isOpen(file)) return;
  const std::string& path = workspace_->path(file);
  const bool isLarge = workspace_->source(file).lineCount() >= kLargeFileLines ||
                       environment_.stamp(path).size >= kLargeFileBytes;
  if (!isLarge || environment_.files().canonical(path) != path) return reloadAtOnce(file);
  reloads_.insert_or_assign(file, GradualReload(file));
  stale_.push_back(file);
  noteChange(file);
}

void Project::reloadAtOnce(FileId file) {
  reloads_.erase(file);
  workspace_->reload(file);
  stale_.push_back(file);
  noteChange(file);
}

bool Project::finishReloads(const StopRequested& stop) {
  while (!reloads_.empty()) {
    if (!finishReload(reloads_.begin()->first, stop)) return false;
  }
  return true;
}

bool Project::finishReload(FileId file, const StopRequested& stop) {
  const auto found = reloads_.find(file);
  if (found == reloads_.end()) return true;
  do {
    if (stop && stop()) return false;
  } while (found->second.step(*workspace_, files_));
  reloads_.erase(found);
  return true;
}

std::optional<FileId> Project::reloadBehind(FileId file) const {
  if (reloads_.empty()) return std::nullopt;
  for (const FileId part : workspace_->program(file)) {
    if (reloads_.contains(part)) return part;
    // The program leaves out an import that was missing until now.
    for (const FileId imported : workspace_->imports(part)) {
      if (reloads_.contains(imported)) return imported;
    }
  }
  return std::nullopt;
}

bool Project::isUnreadMember(FileId file) const {
  const std::string& path = workspace_->path(file);
  return isMember(file) && workspace_->status(file) != FileSystem::Contents::Status::Ok &&
         environment_.stamp(path).exists && environment_.files().canonical(path) == path;
}

void Project::refreshText(FileId file) {
  const std::string& path = workspace_->path(file);
  if (!workspace_->isOpen(file) && isOnDisk(path) && files_.mayHaveChanged(path)) reload(file);
}

void Project::refreshLinks(FileId file) {
  const std::string path = workspace_->path(file);
  if (!files_.forgetMovedLinksTo(path)) return;
  // Reading a file makes its importers follow their paths again.
  if (!workspace_->isOpen(file)) return reloadAtOnce(file);
  if (environment_.files().canonical(path) != path) return;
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
    // An update may find a new import, of a file that is being reloaded.
    do {
      while (const std::optional<FileId> reloading = reloadBehind(file)) {
        if (!finishReload(*reloading, stop)) return false;
      }
      if (!workspace_->update(file, stop)) return false;
    } while (reloadBehind(file));
  } catch (const std::exception& error) {
    failures_.emplace(file, error.what());
    for (const FileId part : workspace_->program(file)) failures_.emplace(part, error.what());
    throw;
  }
  noteImports(file);
  return true;
}

std::optional<SharedProblems> Project::problems(FileId file, const StopRequested& stop) {
  const CheckRules rules = rulesOf(file);
  std::optional<SharedProblems> found =
      problemCache_.problems(*workspace_, file, rules.mechanism, rules.timing, stop);
  if (found && documentOf(file) == nullptr) problemCache_.forget(file);
  if (found && isVersionView(file)) {
    // The versions of its imports that belong with it are not to be had.
    std::erase_if(*found, [](const auto& problem) {
      return problem->diagnostic.code == DiagnosticCode::ImportError;
    });
  }
  return found;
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
  for (FileId file = 0; file < workspace_->fileCount(); ++file) problemCache_.forget(file);
  workspace_ = std::move(fresh);
  reloads_.clear();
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
  recoverFromFailure(file);
}

void Project::recoverFromFailure(FileId file) {
  if (failureBehind(file) == nullptr) return;
  try {
    rebuild();
  } catch (const std::exception& error) {
    failures_[file] = error.what();
  }
}

}  // namespace dsec::server
