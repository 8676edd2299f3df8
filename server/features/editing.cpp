// Requests whose answers are edits.

#include <array>

#include "core/ide/fixes/quick_fixes.h"
#include "core/ide/format/format.h"
#include "core/ide/navigation/move_files.h"
#include "core/ide/navigation/rename.h"
#include "server/features/commands.h"
#include "server/features/request.h"
#include "server/project/publisher.h"

namespace dsec::server {
namespace {

constexpr std::string_view kQuickFixKind = "quickfix";
constexpr std::string_view kFixAllKind = "source.fixAll.dsec";

/// Kinds form a hierarchy: asking for `source` asks for all below it.
bool isAskedFor(const Json& only, std::string_view kind) {
  return std::any_of(only.begin(), only.end(), [&](const Json& asked) {
    return kind == stringOf(asked) || kind.starts_with(stringOf(asked) + ".");
  });
}

Json actionJson(Request& request, const ide::QuickFix& fix, std::string_view kind) {
  const std::array files{ide::EditsToFile{fix.file, fix.edits}};
  Json edit = request.translator.workspaceEdit(files);
  if (!request.can.codeActionLiterals) {
    return {{"title", fix.title},
            {"command", kApplyEditCommand},
            {"arguments", Json::array({std::move(edit)})}};
  }
  Json action{{"title", fix.title}, {"kind", kind}, {"edit", std::move(edit)}};
  action["diagnostics"] = arrayOf(fix.fixes, [&](const Diagnostic& diagnostic) {
    return diagnosticJson(diagnostic, request.project, request.translator, request.can);
  });
  if (request.can.preferredActions && fix.preferred) action["isPreferred"] = true;
  return action;
}

/// An editor asks by itself whenever the cursor rests on a diagnostic. Trying a fix that reaches
/// much of a large program would leave all of that for the next edit to check again, so such a fix
/// is offered only when the user asks.
StopRequested stopForFixes(const Request& request) {
  constexpr int kAutomatic = 2;
  constexpr std::size_t kMaxChecks = 1000;
  if (valueAt(request.params, {"context", "triggerKind"}) != kAutomatic) return request.stop;
  return [&request, last = request.workspace.checkCount() + kMaxChecks] {
    return request.stop() || request.workspace.checkCount() > last;
  };
}

Json answerCodeActions(Request& request) {
  Json actions = Json::array();
  const Range range = request.range();
  if (!request.can.codeActionLiterals && !request.can.applyEdit) return actions;
  const Json& only = valueAt(request.params, {"context", "only"});
  const bool wantsFixes = only.empty() || isAskedFor(only, kQuickFixKind);
  const bool wantsFixAll = isAskedFor(only, kFixAllKind);

  // Fixes are tried on the workspace, during which its imports are not those of the real text.
  std::map<FileId, CheckRules> rules;
  const RulesOf rulesOf = [&](FileId file) {
    const auto [known, isNew] = rules.try_emplace(file);
    if (isNew) known->second = request.project.rulesOf(file);
    return known->second;
  };
  std::vector<ide::QuickFix> fixes;
  std::optional<ide::QuickFix> all;
  try {
    if (wantsFixes) {
      fixes =
          ide::quickFixes(request.workspace, request.file, range, rulesOf, stopForFixes(request));
    }
    if (wantsFixAll && request.workspace.update(request.file, request.stop)) {
      all = ide::fixAll(request.workspace, request.file, rulesOf, request.stop);
    }
  } catch (const std::exception&) {
    request.project.rebuild();
    throw;
  }
  for (const ide::QuickFix& fix : fixes) actions.push_back(actionJson(request, fix, kQuickFixKind));
  if (all) actions.push_back(actionJson(request, *all, kFixAllKind));
  return actions;
}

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

Json answerRename(Request& request) {
  const auto outcome = ide::rename(request.workspace, request.file, request.position(),
                                   stringOf(request.params.at("newName")));
  return request.translator.workspaceEdit(unlessRefused(outcome));
}

Json answerWillRenameFiles(Request& request) {
  std::vector<ide::FileMove> moves;
  for (const Json& move : request.params.at("files")) {
    moves.push_back({request.project.canonicalPathOf(stringOf(move.at("oldUri"))),
                     request.project.canonicalPathOf(stringOf(move.at("newUri")))});
  }
  const std::vector<ide::EditsToFile> edits = ide::editsForMoves(request.workspace, moves);
  return edits.empty() ? Json() : request.translator.workspaceEdit(edits);
}

Json formattingEdits(Request& request, std::optional<Range> range) {
  return request.translator.edits(request.file,
                                  ide::formatEdits(request.workspace.source(request.file), range));
}

Json answerFormatting(Request& request) { return formattingEdits(request, std::nullopt); }
Json answerRangeFormatting(Request& request) { return formattingEdits(request, request.range()); }

void announceEditing(const Capabilities& can, Json& capabilities) {
  const Json kinds{{"codeActionKinds", Json::array({kQuickFixKind, kFixAllKind})}};
  capabilities["codeActionProvider"] = can.codeActionLiterals ? kinds : Json(true);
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
  using enum Handler::Trait;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"textDocument/codeAction", answerCodeActions, Checked, Repeated},
      {"textDocument/prepareRename", answerPrepareRename},
      {"textDocument/rename", answerRename, Everything, EditsFiles},
      {"workspace/willRenameFiles", answerWillRenameFiles, Everything, EditsFiles},
      {"textDocument/formatting", answerFormatting, Text},
      {"textDocument/rangeFormatting", answerRangeFormatting, Text},
  });
  return {kHandlers, announceEditing};
}

}  // namespace dsec::server
