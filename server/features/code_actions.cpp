// Fixes, and the way to a leak's witness.

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "core/ide/fixes/quick_fixes.h"
#include "server/features/commands.h"
#include "server/features/request.h"
#include "server/project/diagnostic_writer.h"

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

Json diagnosticJson(const Request& request, const Diagnostic& diagnostic) {
  return Json::parse(DiagnosticWriter(request.project, request.can).write(diagnostic));
}

Json fixJson(Request& request, const ide::QuickFix& fix, std::string_view kind) {
  const std::array files{ide::EditsToFile{fix.file, fix.edits}};
  Json edit = request.translator.workspaceEdit(files);
  if (!request.can.codeActionLiterals) {
    return {{"title", fix.title},
            {"command", kApplyEditCommand},
            {"arguments",
             Json::array({std::move(edit), Commands::textOfEdit(request.project, fix.file)})}};
  }
  Json action{{"title", fix.title}, {"kind", kind}, {"edit", std::move(edit)}};
  action["diagnostics"] =
      arrayOf(fix.fixes, [&](const Diagnostic& each) { return diagnosticJson(request, each); });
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

void addFixes(Request& request, Range range, bool wantsEach, bool wantsAll, Json& actions) {
  const bool canApply = request.can.codeActionLiterals || request.can.applyEdit;
  const bool wouldMisplace = request.isOvertaken && !request.can.versionedEdits;
  if (!canApply || wouldMisplace || !request.project.finishReloads(request.stop)) return;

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
    if (wantsEach) {
      fixes =
          ide::quickFixes(request.workspace, request.file, range, rulesOf, stopForFixes(request));
    }
    if (wantsAll && request.workspace.update(request.file, request.stop)) {
      all = ide::fixAll(request.workspace, request.file, rulesOf, request.stop);
    }
  } catch (const std::exception&) {
    request.project.rebuild();
    throw;
  }
  if (request.stop()) return;
  for (const ide::QuickFix& fix : fixes) actions.push_back(fixJson(request, fix, kQuickFixKind));
  if (all) actions.push_back(fixJson(request, *all, kFixAllKind));
}

/// `index` tells it from the others with the same range and code.
Json showLeakJson(Request& request, const Diagnostic& diagnostic, std::string_view title,
                  int index) {
  const Json argument{{"uri", request.project.uriOf(request.file)},
                      {"range", request.json(diagnostic.location.range)},
                      {"code", infoOf(diagnostic.code).name},
                      {"index", index}};
  Json command{
      {"title", title}, {"command", kShowLeakCommand}, {"arguments", Json::array({argument})}};
  if (!request.can.codeActionLiterals) return command;
  return {{"title", title},
          {"kind", kQuickFixKind},
          {"diagnostics", Json::array({diagnosticJson(request, diagnostic)})},
          {"command", std::move(command)}};
}

Json showLeakActions(Request& request, Range range) {
  constexpr std::size_t kMaxActions = 20;
  SharedProblems leaks =
      request.project.problems(request.file, request.stop).value_or(SharedProblems());
  std::erase_if(leaks, [&](const auto& problem) {
    const Range own = problem->diagnostic.location.range;
    return !canBeWitnessed(*problem) || own.end < range.start || range.end < own.start;
  });
  leaks.resize(std::min(leaks.size(), kMaxActions));
  std::map<std::pair<Range, DiagnosticCode>, int> seen;
  return arrayOf(leaks, [&](const auto& problem) {
    const Diagnostic& diagnostic = problem->diagnostic;
    std::string title = "Show this leak";
    if (leaks.size() > 1) title += ": " + diagnostic.title;
    return showLeakJson(request, diagnostic, title,
                        seen[{diagnostic.location.range, diagnostic.code}]++);
  });
}

Json answerCodeActions(Request& request) {
  const Range range = request.range();
  const Json& only = valueAt(request.params, {"context", "only"});
  const bool wantsFixes = only.empty() || isAskedFor(only, kQuickFixKind);
  // Made first, because trying fixes leaves the file to be checked again.
  Json leaks = wantsFixes ? showLeakActions(request, range) : Json::array();
  Json actions = Json::array();
  addFixes(request, range, wantsFixes, isAskedFor(only, kFixAllKind), actions);
  for (Json& leak : leaks) actions.push_back(std::move(leak));
  return actions;
}

void announceCodeActions(const Capabilities& can, Json& capabilities) {
  const Json kinds{{"codeActionKinds", Json::array({kQuickFixKind, kFixAllKind})}};
  capabilities["codeActionProvider"] = can.codeActionLiterals ? kinds : Json(true);
}

}  // namespace

Feature codeActionsFeature() {
  static constexpr auto kHandlers =
      std::to_array<Handler>({{"textDocument/codeAction", answerCodeActions}});
  return {kHandlers, announceCodeActions};
}

}  // namespace dsec::server
