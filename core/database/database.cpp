#include "core/database/database.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/database/library.h"

namespace dsec {

std::uint32_t Trace::memberAt(GroupExprId site) const {
  const auto next = std::upper_bound(firstSites.begin(), firstSites.end(), site);
  return static_cast<std::uint32_t>(next - firstSites.begin()) - 1;
}

std::pair<DeclRef, ExprId> Trace::exprAt(GroupExprId site) const {
  const std::uint32_t member = memberAt(site);
  return {members[member], site - firstSites[member]};
}

void FileState::markStale(DeclId decl) {
  if (!std::exchange(decls[decl].isStale, true)) stale.push_back(decl);
}

std::string Database::canonical(const std::string& path) const {
  if (!path.starts_with('/')) return path;
  const auto known = byPath.find(path);
  const bool isCanonical = known != byPath.end() && !files[known->second]->hasBecomeLink;
  return isCanonical ? path : fileSystem.canonical(path);
}

FileSystem::Contents Database::contentsOf(const std::string& canonicalPath) {
  if (canonicalPath != kLibraryPath) return fileSystem.read(canonicalPath);
  return {.bytes = std::string(libraryText())};
}

std::vector<FileId> Database::loadAll(std::span<const std::string> paths) {
  struct Loading {
    std::string path;
    FileSystem::Contents contents;
    Encoding encoding = Encoding::Utf8;
    std::optional<SourceFile> source;
  };
  std::vector<Loading> fresh;
  std::unordered_map<std::string, FileId> promised;
  std::vector<FileId> ids;
  for (const std::string& path : paths) {
    std::string name = canonical(path);
    if (const auto known = byPath.find(name); known != byPath.end()) {
      ids.push_back(known->second);
      continue;
    }
    const auto [place, isNew] = promised.try_emplace(name, files.size() + fresh.size());
    ids.push_back(place->second);
    if (!isNew) continue;
    FileSystem::Contents contents = contentsOf(name);
    fresh.push_back({std::move(name), std::move(contents)});
  }

  const auto parse = [](Loading& file, Executor& threads) {
    const DecodedText decoded = decode(std::move(file.contents.bytes));
    file.encoding = decoded.encoding;
    file.source.emplace(decoded.text, threads);
  };
  // A large file is shared out among the threads; small ones go to a thread each.
  constexpr std::size_t kLargeFile = std::size_t{64} << 10U;
  std::vector<Loading*> small;
  for (Loading& file : fresh) {
    if (fresh.size() == 1 || file.contents.bytes.size() > kLargeFile) {
      parse(file, executor);
    } else {
      small.push_back(&file);
    }
  }
  if (!small.empty()) {
    executor.forEach(small.size(), [&](std::size_t index) {
      Executor thisThread;
      parse(*small[index], thisThread);
    });
  }
  for (Loading& loaded : fresh) {
    FileState& file = add(std::move(loaded.path), std::move(*loaded.source));
    file.status = loaded.contents.status;
    file.failure = std::move(loaded.contents.reason);
    file.encoding = loaded.encoding;
  }
  return ids;
}

FileState& Database::add(std::string canonicalPath, SourceFile source) {
  const auto id = static_cast<FileId>(files.size());
  byPath.emplace(canonicalPath, id);
  FileState& file = *files.emplace_back(
      std::make_unique<FileState>(id, std::move(canonicalPath), std::move(source)));
  const auto decls = file.source.declarations();
  apply(file, {{}, {decls.begin(), decls.end()}});
  return file;
}

void Database::read(FileState& file) {
  FileSystem::Contents contents{FileSystem::Contents::Status::Unreadable, "",
                                "there is no such file"};
  if (file.path.starts_with('/')) {
    FileSystem::Contents found = fileSystem.read(file.path);
    file.hasBecomeLink = fileSystem.canonical(file.path) != file.path;
    if (!file.hasBecomeLink) contents = std::move(found);
  }
  const DecodedText decoded = decode(std::move(contents.bytes));
  file.status = contents.status;
  file.failure = std::move(contents.reason);
  file.encoding = decoded.encoding;
  // What their paths lead to may have changed with it.
  for (const FileId importer : file.importers) files[importer]->importsAreStale = true;
  apply(file, file.source.replaceAll(decoded.text, executor));
}

void Database::forget(FileState& file, DeclId decl) {
  file.names.remove(decl);
  file.results.erase(decl);
  file.chosenMembers.erase(decl);
  file.decls[decl] = {};
  file.importsAreStale |= file.importDecls.erase(decl) > 0;
}

void Database::learn(FileState& file, DeclId decl) {
  if (decl >= file.decls.size()) file.decls.resize(decl + 1);
  file.names.add(decl, file.source.decl(decl));
  file.markStale(decl);
  if (file.source.decl(decl).kind == DeclKind::Import) {
    file.importDecls.insert(decl);
    file.importsAreStale = true;
  }
}

void Database::apply(FileState& file, const SourceFile::Change& change) {
  for (const DeclId id : change.removed) forget(file, id);
  for (const DeclId id : change.added) learn(file, id);
  unsettle(file);
}

void Database::unsettle(FileState& file) {
  const auto mark = [&](FileState& each) {
    each.isSettled = false;
    if (!std::exchange(each.isAffected, true)) affected.push_back(each.id);
  };
  mark(file);
  for (std::vector<FileId> pending = file.importers; !pending.empty();) {
    FileState& importer = *files[pending.back()];
    pending.pop_back();
    if (!importer.isSettled && importer.isAffected) continue;
    mark(importer);
    pending.insert(pending.end(), importer.importers.begin(), importer.importers.end());
  }
}

}  // namespace dsec
