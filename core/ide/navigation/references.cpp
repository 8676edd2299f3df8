#include "core/ide/navigation/references.h"

#include "core/ide/navigation/document_links.h"
#include "core/ide/navigation/mentions.h"

namespace dsec::ide {
namespace {

std::vector<Location> importsOfFile(const Workspace& workspace, FileId target) {
  std::vector<Location> found;
  for (const FileId file : filesThatSee(workspace, target)) {
    for (const DocumentLink& link : documentLinks(workspace, file)) {
      if (link.target == target) found.push_back({file, link.range});
    }
  }
  return found;
}

}  // namespace

std::vector<Location> references(const Workspace& workspace, FileId file, Position position,
                                 bool includeDeclaration, const StopRequested& stop) {
  if (const std::optional<DeclRef> import = importAt(workspace, file, position)) {
    const std::optional<FileId> target = workspace.importedBy(*import);
    return target ? importsOfFile(workspace, *target) : std::vector<Location>();
  }
  std::vector<Location> found;
  const std::optional<Referent> referent = referentAt(workspace, file, position);
  if (!referent) return found;
  for (const Occurrence& occurrence : allOccurrences(workspace, *referent, stop)) {
    if (occurrence.introduces && !includeDeclaration) continue;
    found.push_back(workspace.locate(occurrence.decl, occurrence.mention.span));
  }
  return found;
}

}  // namespace dsec::ide
