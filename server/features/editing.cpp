// Renaming and formatting.

#include <fmt/format.h>

#include <array>

#include "core/ide/format/format.h"
#include "core/ide/navigation/mentions.h"
#include "core/ide/navigation/move_files.h"
#include "core/ide/navigation/rename.h"
#include "server/features/request.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

template <typename Answer>
const Answer& unlessRefused(const std::variant<Answer, ide::RenameRefusal>& outcome) {
  if (const auto* refusal = std::get_if<ide::RenameRefusal>(&outcome)) {
    throw RequestError(ErrorCode::RequestFailed, refusal->message);
  }
  return std::get<Answer>(outcome);
}

Json answerPrepareRename(Request& request) {
  const auto outcome = ide::prepareRename(request.workspace, request.file, request.position());
  const ide::RenameTarget& target = unlessRefused(outcome);
  return {{"range", request.json(target.range)}, {"placeholder", target.name}};
}

[[noreturn]] void refuse(std::string_view reason) {
  throw RequestError(ErrorCode::RequestFailed, fmt::format("Nothing was changed: {}.", reason));
}

/// An edit that missed some importer would break it.
void requireAllImporters(const Request& request) {
  const auto refuseFor = [](const std::string& gap) {
    refuse("an importer might be missed, because " + gap);
  };
  if (!request.indexer.gap().empty()) refuseFor(request.indexer.gap());
  for (FileId file = 0; file < request.workspace.fileCount(); ++file) {
    request.project.requireInSync(file);
    const std::string& path = request.workspace.path(file);
    // What has no size, such as a pipe, holds no imports.
    if (request.project.isUnreadMember(file) && request.environment.stamp(path).size > 0) {
      refuseFor(fmt::format("{} cannot be read: {}", path, request.workspace.failure(file)));
    }
  }
}

/// No search looks beside such a file. Refusing would leave a lone file with no rename at all.
void warnIfOutsideFolders(const Request& request, FileId file) {
  const std::string& path = request.workspace.path(file);
  if (request.project.isMember(file) || !isOnDisk(path) || request.stop()) return;
  request.client.showMessage(
      MessageType::Warning,
      fmt::format("{} is in no workspace folder, so files near it that import it may have been "
                  "missed. Open its folder to reach them.",
                  baseName(path)));
}

Json editOfWorkspace(Request& request, std::vector<ide::EditsToFile> edits) {
  std::erase_if(edits, [&](const ide::EditsToFile& each) { return !request.reaches(each.file); });
  return request.translator.workspaceEdit(edits);
}

Json answerRename(Request& request) {
  const auto outcome = ide::rename(request.workspace, request.file, request.position(),
                                   stringOf(request.params.at("newName")), request.stop);
  const std::vector<ide::EditsToFile>& edits = unlessRefused(outcome);
  if (request.isOvertaken && !request.can.versionedEdits) refuse("the file was edited meanwhile");
  const auto referent = ide::referentAt(request.workspace, request.file, request.position());
  if (referent && referent->kind == ide::Referent::Kind::TopLevel) {
    requireAllImporters(request);
    if (request.project.isSecondBuffer(referent->symbol.owner.file)) {
      refuse("this file is also open under another name; close one of the two");
    }
    warnIfOutsideFolders(request, referent->symbol.owner.file);
  }
  return editOfWorkspace(request, edits);
}

/// Moving a link moves the link, and not what it points to.
std::string entryPath(Request& request, const Json& uri) {
  std::string path = pathOfUri(withoutFinalSlash(stringOf(uri)));
  if (!isOnDisk(path)) return path;
  const std::string folder =
      request.environment.files().canonical(std::string(folderOf(path)) + "/");
  return fmt::format("{}/{}", withoutFinalSlash(folder), baseName(path));
}

Json answerWillRenameFiles(Request& request) {
  std::vector<ide::FileMove> moves;
  for (const Json& move : request.params.at("files")) {
    moves.push_back({entryPath(request, move.at("oldUri")), entryPath(request, move.at("newUri"))});
  }
  requireAllImporters(request);
  for (const ide::FileMove& move : moves) {
    if (const auto file = request.workspace.find(move.from)) warnIfOutsideFolders(request, *file);
  }
  const std::vector<ide::EditsToFile> edits = ide::editsForMoves(
      request.workspace, moves,
      [&](const std::string& path) { return request.environment.readLink(path); }, request.stop);
  return edits.empty() ? Json() : editOfWorkspace(request, edits);
}

Json formattingEdits(Request& request, std::optional<Range> range) {
  return request.longList(
      ide::formatEdits(request.workspace.source(request.file), range, request.stop),
      [&](const TextEdit& edit) { return request.translator.edit(request.file, edit); });
}

Json answerFormatting(Request& request) { return formattingEdits(request, std::nullopt); }
Json answerRangeFormatting(Request& request) { return formattingEdits(request, request.range()); }

void announceEditing(const Capabilities& can, Json& capabilities) {
  capabilities["renameProvider"] = can.prepareRename ? Json{{"prepareProvider", true}} : Json(true);
  capabilities["documentFormattingProvider"] = true;
  capabilities["documentRangeFormattingProvider"] = true;

  const auto filter = [](const char* glob, const char* matches) {
    return Json{{"scheme", "file"}, {"pattern", {{"glob", glob}, {"matches", matches}}}};
  };
  const Json filters = Json::array({filter("**/*.dsec", "file"), filter("**", "folder")});
  for (const char* operation : {"willRename", "didRename", "didCreate", "didDelete"}) {
    capabilities["workspace"]["fileOperations"][operation]["filters"] = filters;
  }
}

}  // namespace

Feature editingFeature() {
  using enum Handler::Needs;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/prepareRename", answerPrepareRename},
      {"textDocument/rename", answerRename, Disk},
      {"workspace/willRenameFiles", answerWillRenameFiles, Disk},
      {"textDocument/formatting", answerFormatting, Text},
      {"textDocument/rangeFormatting", answerRangeFormatting, Text},
  });
  return {kHandlers, announceEditing};
}

}  // namespace dsec::server
