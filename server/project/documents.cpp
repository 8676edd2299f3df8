// The project's open documents, and the URIs of its files.

#include <utility>

#include "core/database/library.h"
#include "server/project/project.h"
#include "server/protocol/message.h"
#include "server/protocol/uri.h"

namespace dsec::server {

Document& Project::open(const std::string& uri, std::int32_t version, std::string_view text) {
  Document& opened = documents_[pathOfUri(uri)];
  try {
    if (opened.file != kNone && workspace_->isLibrary(opened.file)) detach(opened);
    if (opened.file == kNone) {
      opened.path = canonicalPathOf(uri);
      attach(opened, isCopyOfLibrary(opened.path, text) ? workspace_->library()
                                                        : openBuffer(opened.path, text));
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
  spellings_.learn(uri, environment_.files());
  noteEdit(opened, version);
  return opened;
}

void Project::close(const std::string& uri) {
  auto closed = documents_.extract(pathOfUri(uri));
  if (closed && closed.mapped().file != kNone) detach(closed.mapped());
}

void Project::reopen(Document& document) {
  const FileId fresh = openBuffer(document.path, workspace_->source(document.file).text());
  detach(document);
  attach(document, fresh);
  noteChange(fresh);
}

void Project::attach(Document& document, FileId file) {
  document.file = file;
  stateOf(file).document = &document;
  forgetRules(file);
}

void Project::detach(Document& document) {
  const FileId file = std::exchange(document.file, kNone);
  stateOf(file).document = nullptr;
  problemCache_.forget(file);
  workspace_->close(file);
  forgetRules(file);
  noteChange(file);
}

// A file that is open through two links has two texts, so the second gets a name of its own.
FileId Project::openBuffer(const std::string& path, std::string_view text) {
  std::string unused = path;
  for (int copy = 2;; ++copy) {
    const std::optional<FileId> known = workspace_->find(unused);
    if (!known || !workspace_->isOpen(*known)) break;
    unused = path + " (" + std::to_string(copy) + ")";
  }
  if (isOnDisk(unused)) files_.record(unused, {});
  const FileId file = workspace_->open(unused, text);
  reloads_.erase(file);
  return file;
}

// Told by its text, because an editor may show one server's copy to another server.
bool Project::isCopyOfLibrary(const std::string& path, std::string_view text) {
  return baseName(path) == baseName(kLibraryPath) && text == libraryText() &&
         documentOf(workspace_->library()) == nullptr;
}

void Project::noteEdit(Document& document, std::int32_t version) {
  const bool skipsVersions = std::int64_t{version} - document.version != 1;
  if (std::exchange(document.mayLackChange, false) && skipsVersions) document.outOfSync = true;
  document.version = version;
  noteChange(document.file);
}

void Project::swapText(FileId file, Excerpt& excerpt) {
  swapIn(*workspace_, file, excerpt);
  recoverFromFailure(file);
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

Document* Project::documentAt(const std::string& path) {
  for (auto& [spelled, document] : documents_) {
    if (document.path == path) return &document;
  }
  return nullptr;
}

const Document* Project::documentOf(FileId file) const { return stateOf(file).document; }

bool Project::isSecondBuffer(FileId file) const {
  const Document* opened = documentOf(file);
  return opened != nullptr && !workspace_->isLibrary(file) &&
         opened->path != workspace_->path(file);
}

bool Project::isVersionView(FileId file) const {
  return pathBehindVersionView(workspace_->path(file)).has_value();
}

std::optional<FileId> Project::fileOf(const std::string& uri) {
  if (const Document* opened = document(uri)) return opened->file;
  const std::string path = pathOfUri(uri);
  if (!libraryUri_.empty() && path == pathOfUri(libraryUri_)) return workspace_->library();
  if (!isOnDisk(path)) return std::nullopt;
  const FileId file = workspace_->load(canonicalPathOf(uri));
  refreshText(file);
  finishReload(file, {});
  if (workspace_->status(file) != FileSystem::Contents::Status::Ok) return std::nullopt;
  spellings_.learn(uri, environment_.files());
  return file;
}

std::string Project::uriOf(FileId file) const {
  if (const Document* opened = documentOf(file)) return opened->uri;
  return workspace_->isLibrary(file) ? libraryUri() : spellings_.uriOf(workspace_->path(file));
}

const std::string& Project::libraryUri() const {
  if (libraryUri_.empty()) {
    const std::optional<std::string> copy =
        environment_.saveReport(baseName(kLibraryPath), libraryText());
    libraryUri_ = copy ? uriOfPath(*copy) : std::string(kLibraryPath);
  }
  return libraryUri_;
}

std::string Project::canonicalPathOf(const std::string& uri) {
  const std::string path = pathOfUri(uri);
  return isOnDisk(path) ? environment_.files().canonical(path) : path;
}

}  // namespace dsec::server
