// Fixes, and the way to a leak's witness.

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "server/features/commands.h"
#include "server/features/fix_search.h"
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

void addFixes(Request& request, const FixQuery& query, Json& actions) {
  const bool canApply = request.can.codeActionLiterals || request.can.applyEdit;
  const bool wouldMisplace = request.isOvertaken && !request.can.versionedEdits;
  if (!canApply || wouldMisplace) return;
  const FoundFixes found = findFixes(request, query);
  if (request.stop()) return;
  for (const ide::QuickFix& fix : found.each) {
    actions.push_back(fixJson(request, fix, kQuickFixKind));
  }
  if (found.all) actions.push_back(fixJson(request, *found.all, kFixAllKind));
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
  constexpr int kAutomatic = 2;
  const Json& only = valueAt(request.params, {"context", "only"});
  const FixQuery query{
      .file = request.file,
      .range = request.range(),
      .wantsEach = only.empty() || isAskedFor(only, kQuickFixKind),
      .wantsAll = isAskedFor(only, kFixAllKind),
      .isAutomatic = valueAt(request.params, {"context", "triggerKind"}) == kAutomatic};
  // Made first, because trying fixes leaves the file to be checked again.
  Json leaks = query.wantsEach ? showLeakActions(request, query.range) : Json::array();
  Json actions = Json::array();
  addFixes(request, query, actions);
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
