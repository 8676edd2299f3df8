#include "core/ide/navigation/rename.h"

#include <fmt/format.h>

#include "core/ide/navigation/mentions.h"
#include "core/ide/navigation/rename_clashes.h"

namespace dsec::ide {
namespace {

std::variant<Referent, RenameRefusal> referentToRename(const Workspace& workspace, FileId file,
                                                       Position position) {
  RenameRefusal ofLibrary{"The library is built in, so its names cannot be changed."};
  if (workspace.isLibrary(file)) return ofLibrary;
  if (const std::optional<DeclRef> import = importAt(workspace, file, position)) {
    if (workspace.decl(*import).importsLibrary) return ofLibrary;
    return RenameRefusal{"To change this path, rename the file in the editor; its imports follow."};
  }
  const std::optional<Referent> referent = referentAt(workspace, file, position);
  if (!referent) return RenameRefusal{"There is no name here to rename."};
  if (referent->kind == Referent::Kind::Unknown) {
    return RenameRefusal{fmt::format("`{}` is not declared in this file or in one that it imports.",
                                     referent->name)};
  }
  const bool isTopLevel = referent->kind == Referent::Kind::TopLevel;
  if (isTopLevel && workspace.isLibrary(referent->symbol.owner.file)) return ofLibrary;
  return *referent;
}

/// In the pattern `{owner}`, the field and the local part ways.
std::string replacementAt(const Mention& mention, std::string_view oldName,
                          std::string_view newName) {
  if (!mention.isShorthand) return std::string(newName);
  return mention.kind == Mention::Kind::Binding ? fmt::format("{} = {}", oldName, newName)
                                                : fmt::format("{} = {}", newName, oldName);
}

}  // namespace

std::variant<RenameTarget, RenameRefusal> prepareRename(const Workspace& workspace, FileId file,
                                                        Position position) {
  const auto outcome = referentToRename(workspace, file, position);
  if (const auto* refusal = std::get_if<RenameRefusal>(&outcome)) return *refusal;
  const auto& referent = std::get<Referent>(outcome);
  return RenameTarget{workspace.locate(referent.asked, referent.span).range,
                      std::string(referent.name)};
}

std::variant<std::vector<EditsToFile>, RenameRefusal> rename(const Workspace& workspace,
                                                             FileId file, Position position,
                                                             std::string_view newName,
                                                             const StopRequested& stop) {
  const auto outcome = referentToRename(workspace, file, position);
  if (const auto* refusal = std::get_if<RenameRefusal>(&outcome)) return *refusal;
  const auto& referent = std::get<Referent>(outcome);
  std::string name(newName);
  if (referent.kind == Referent::Kind::TypeVariable && !name.starts_with('\'')) name.insert(0, "'");

  std::vector<EditsToFile> files;
  if (name == referent.name) return files;
  const std::vector<Occurrence> occurrences = allOccurrences(workspace, referent, stop);
  if (const auto refusal = findClash(workspace, referent, occurrences, name, stop)) {
    return *refusal;
  }
  // Half a rename would break the program.
  if (stop && stop()) return RenameRefusal{"The rename was interrupted. Try again."};
  for (const Occurrence& occurrence : occurrences) {
    const Location location = workspace.locate(occurrence.decl, occurrence.mention.span);
    if (files.empty() || files.back().file != location.file) files.push_back({location.file});
    files.back().edits.push_back(
        {location.range, replacementAt(occurrence.mention, referent.name, name)});
  }
  return files;
}

}  // namespace dsec::ide
