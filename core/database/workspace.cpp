// The workspace's files, and the graph of their imports.

#include "core/database/workspace.h"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "core/database/database.h"
#include "core/names/components.h"

namespace dsec {
namespace {

class FrozenFiles : public FileSystem {
 public:
  Contents read(const std::string& path) override {
    const auto found = contents.find(path);
    if (found == contents.end()) return {Contents::Status::Unreadable, "", "there is no such file"};
    return found->second;
  }
  std::string canonical(const std::string& path) override {
    const auto found = spellings.find(path);
    return found == spellings.end() ? path : found->second;
  }

  std::map<std::string, Contents> contents;
  std::map<std::string, std::string> spellings;
};

}  // namespace

Workspace::Workspace(FileSystem& files, Executor& executor, WorkspaceOptions options)
    : database_(std::make_unique<Database>(files, executor, options)) {}

Workspace::~Workspace() = default;

FileId Workspace::load(const std::string& path) { return database_->loadAll({&path, 1})[0]; }

std::vector<FileId> Workspace::loadAll(std::span<const std::string> paths) {
  return database_->loadAll(paths);
}

FileId Workspace::adopt(const std::string& path, SourceFile source, Encoding encoding) {
  if (const std::optional<FileId> known = find(path)) return *known;
  FileState& file = database_->add(database_->canonical(path), std::move(source));
  file.encoding = encoding;
  return file.id;
}

FileId Workspace::open(const std::string& path, std::string_view text) {
  if (path == kLibraryPath) return load(path);
  std::optional<FileId> id = find(path);
  if (id) {
    replaceAll(*id, text);
  } else {
    id = database_->add(database_->canonical(path), SourceFile(text, database_->executor)).id;
  }
  FileState& file = database()[*id];
  file.isOpen = true;
  file.status = FileSystem::Contents::Status::Ok;
  file.failure.clear();
  file.encoding = Encoding::Utf8;
  return *id;
}

void Workspace::edit(FileId id, Range range, std::string_view replacement) {
  FileState& file = database()[id];
  if (!file.isLibrary) database_->apply(file, file.source.edit(range, replacement));
}

void Workspace::replaceAll(FileId id, std::string_view text) {
  FileState& file = database()[id];
  if (!file.isLibrary) database_->apply(file, file.source.replaceAll(text, database_->executor));
}

void Workspace::close(FileId file) {
  database()[file].isOpen = false;
  reload(file);
}

void Workspace::reload(FileId file) {
  if (!isOpen(file) && !isLibrary(file)) database_->read(database()[file]);
}

FileId Workspace::library() {
  const FileId file = load(std::string(kLibraryPath));
  update(file);
  return file;
}

void Workspace::overrideAllows(Symbol domain, PolicyId policy) {
  FileState& file = database()[domain.owner.file];
  file.overriddenAllows[std::string(nameOf(domain))] = policy;
  file.markStale(domain.owner.decl);
  database_->unsettle(file);
}

std::optional<FileId> Workspace::find(const std::string& path) const {
  const auto found = database_->byPath.find(database_->canonical(path));
  return found == database_->byPath.end() ? std::nullopt : std::optional(found->second);
}

FileId Workspace::fileCount() const { return static_cast<FileId>(database_->files.size()); }

const std::string& Workspace::path(FileId file) const { return database()[file].path; }

bool Workspace::isOpen(FileId file) const { return database()[file].isOpen; }

FileSystem::Contents::Status Workspace::status(FileId file) const {
  return database()[file].status;
}

const std::string& Workspace::failure(FileId file) const { return database()[file].failure; }

Encoding Workspace::encoding(FileId file) const { return database()[file].encoding; }

const SourceFile& Workspace::source(FileId file) const { return database()[file].source; }

bool Workspace::update(FileId file, const StopRequested& stop) {
  return database_->update(file, stop);
}

std::vector<FileId> Workspace::takeAffectedFiles() {
  for (const FileId file : database_->affected) database()[file].isAffected = false;
  return std::exchange(database_->affected, {});
}

std::size_t Workspace::checkCount() const { return database_->checkCount; }

std::vector<FileId> Workspace::program(FileId file) const {
  if (database()[file].imports.empty()) return {file};
  std::vector<FileId> order;
  ComponentFinder().search(
      file,
      [&](FileId each, std::vector<std::uint32_t>& list) {
        for (const Import& import : database()[each].imports) {
          if (import.target != kNone && status(import.target) == FileSystem::Contents::Status::Ok) {
            list.push_back(import.target);
          }
        }
      },
      [&](std::span<const std::uint32_t> cycle) {
        order.insert(order.end(), cycle.rbegin(), cycle.rend());
      });
  return order;
}

std::vector<FileId> Workspace::imports(FileId file) const {
  std::vector<FileId> targets;
  std::unordered_set<FileId> seen;
  for (const Import& import : database()[file].imports) {
    if (import.target != kNone && seen.insert(import.target).second)
      targets.push_back(import.target);
  }
  return targets;
}

std::vector<FileId> Workspace::importers(FileId file) const { return database()[file].importers; }

std::optional<FileId> Workspace::importedBy(DeclRef import) const {
  for (const Import& each : database()[import.file].imports) {
    if (each.decl == import.decl && each.target != kNone) return each.target;
  }
  return std::nullopt;
}

Snapshot Workspace::snapshot(FileId root) const {
  auto frozen = std::make_unique<FrozenFiles>();
  const auto keep = [&](FileId file) {
    if (frozen->contents.contains(path(file))) return;
    frozen->contents[path(file)] = {status(file), source(file).text(), failure(file)};
  };
  for (const FileId file : program(root)) {
    keep(file);
    for (const Import& import : database()[file].imports) {
      if (import.target == kNone) continue;
      keep(import.target);
      frozen->spellings[import.path] = path(import.target);
    }
  }
  return {path(root), std::move(frozen)};
}

}  // namespace dsec
