#include "core/ide/navigation/move_files.h"

#include <algorithm>
#include <filesystem>

#include "core/ide/as_written.h"

namespace dsec::ide {
namespace {

std::string pathAfterMoves(const std::string& path, std::span<const FileMove> moves) {
  for (const FileMove& move : moves) {
    if (path == move.from || (path.starts_with(move.from) && path[move.from.size()] == '/')) {
      return move.to + path.substr(move.from.size());
    }
  }
  return path;
}

/// What an import must say after the moves, if that differs from what it says now.
std::optional<std::string> importAfterMoves(const Workspace& workspace, DeclRef import,
                                            std::span<const FileMove> moves) {
  using std::filesystem::path;
  const std::string& written = workspace.decl(import).strings.front();
  const path importer = workspace.path(import.file);
  const std::optional<FileId> known = workspace.importedBy(import);
  const path target =
      known ? path(workspace.path(*known)) : (importer.parent_path() / written).lexically_normal();
  const path newFolder = path(pathAfterMoves(importer.string(), moves)).parent_path();
  const path newTarget = pathAfterMoves(target.string(), moves);

  const bool isAbsolute = path(written).is_absolute();
  if (newTarget == target && (isAbsolute || newFolder == importer.parent_path())) return {};
  if ((newFolder / written).lexically_normal() == newTarget) return {};
  if (isAbsolute || !importer.is_absolute()) return newTarget.generic_string();
  const std::string relative = newTarget.lexically_relative(newFolder).generic_string();
  return written.starts_with("./") && !relative.starts_with("../") ? "./" + relative : relative;
}

}  // namespace

std::vector<EditsToFile> editsForMoves(const Workspace& workspace,
                                       std::span<const FileMove> moves) {
  std::vector<EditsToFile> files;
  for (FileId file = 0; file < workspace.fileCount(); ++file) {
    if (workspace.status(file) != FileSystem::Contents::Status::Ok) continue;
    const SourceFile& source = workspace.source(file);
    EditsToFile changed{file};
    for (const DeclId id : source.declarations()) {
      const std::optional<Span> span = importPathSpan(source.decl(id));
      if (!span || span->size() == 0) continue;
      if (const std::optional<std::string> path = importAfterMoves(workspace, {file, id}, moves)) {
        changed.edits.push_back({source.rangeOf(id, *span), escapedForString(*path)});
      }
    }
    if (!changed.edits.empty()) files.push_back(std::move(changed));
  }
  std::sort(files.begin(), files.end(), [&](const EditsToFile& left, const EditsToFile& right) {
    return workspace.path(left.file) < workspace.path(right.file);
  });
  return files;
}

}  // namespace dsec::ide
