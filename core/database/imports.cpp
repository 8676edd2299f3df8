#include <algorithm>

#include "core/database/database.h"
#include "core/names/components.h"

namespace dsec {
namespace {

/// Empty where there is nothing to look for.
std::string importedPath(const FileState& file, const Decl& import) {
  if (import.importsLibrary) return std::string(kLibraryPath);
  if (import.strings.empty()) return "";
  const std::string& written = import.strings[0];
  if (written.starts_with('/')) return written;
  if (!file.path.starts_with('/')) return "";
  return file.path.substr(0, file.path.rfind('/') + 1) + written;
}

std::vector<FileId> distinctTargets(const std::vector<Import>& imports) {
  std::vector<FileId> targets;
  for (const Import& import : imports) {
    if (import.target != kNone) targets.push_back(import.target);
  }
  std::sort(targets.begin(), targets.end());
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  return targets;
}

}  // namespace

void Database::resolveImports(FileState& file) {
  std::vector<Import> imports;
  for (const DeclId decl : file.importDecls) {
    imports.push_back({decl, kNone, importedPath(file, file.source.decl(decl))});
  }
  std::sort(imports.begin(), imports.end(), [&](const Import& left, const Import& right) {
    return file.isEarlier(left.decl, right.decl);
  });
  std::vector<std::string> paths;
  for (const Import& import : imports) {
    if (!import.path.empty()) paths.push_back(import.path);
  }
  const std::vector<FileId> targets = loadAll(paths);
  auto target = targets.begin();
  for (Import& import : imports) {
    if (!import.path.empty()) import.target = *target++;
  }
  for (const FileId former : distinctTargets(file.imports))
    std::erase(files[former]->importers, file.id);
  for (const FileId now : distinctTargets(imports)) files[now]->importers.push_back(file.id);
  file.imports = std::move(imports);
  file.importsAreStale = false;
}

bool Database::update(FileId root, const StopRequested& stop) {
  if (files[root]->isSettled) return true;
  const auto unsettledImports = [&](FileId id, std::vector<std::uint32_t>& list) {
    FileState& file = *files[id];
    if (file.importsAreStale) resolveImports(file);
    for (const Import& import : file.imports) {
      if (import.target != kNone && !files[import.target]->isSettled) list.push_back(import.target);
    }
  };
  std::vector<std::vector<FileId>> components;
  ComponentFinder().search(root, unsettledImports, [&](std::span<const std::uint32_t> members) {
    std::vector<FileId>& component = components.emplace_back(members.begin(), members.end());
    std::sort(component.begin(), component.end());
  });

  for (const std::vector<FileId>& component : components) {
    for (const FileId id : component) {
      FileState& file = *files[id];
      for (Import& import : file.imports) {
        import.isCyclic = std::binary_search(component.begin(), component.end(), import.target);
      }
      refreshScope(file);
      if (!checkStale(file, stop)) return false;
    }
    for (const FileId id : component) files[id]->isSettled = true;
  }
  return true;
}

}  // namespace dsec
