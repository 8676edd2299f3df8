#include "core/diagnostics/explainer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/cell_names.h"
#include "core/diagnostics/wording.h"

namespace dsec {

const Story& Explainer::tell(Trail trail) const {
  const Story& story = teller.tell(trace, trail);
  consulted.add(story.defs);
  for (const Moment& moment : story.moments) consulted.add(moment.decl);
  return story;
}

ExprId Explainer::exprAt(GroupExprId site) const {
  if (site == kNone) return kNone;
  const auto [owner, expr] = trace.exprAt(site);
  return owner == ref ? expr : kNone;
}

Location Explainer::mark(ExprId id) const {
  if (id == kNone)
    return workspace.locate(ref, decl().names.empty() ? decl().span : decl().names[0]);
  const Expr& expr = decl().exprs[id];
  const Expr& callee = decl().exprs[calleeOf(decl(), id)];
  if (expr.kind == ExprKind::Flow || expr.kind == ExprKind::Spawn || expr.kind == ExprKind::While) {
    return workspace.locate(ref, expr.head);
  }
  return workspace.locate(ref, callee.kind == ExprKind::Global ? callee.span : expr.span);
}

std::string Explainer::levelText(LevelId level) const {
  return workspace.showLevel(ref.file, level);
}

std::string Explainer::policyText(PolicyId policy) const {
  constexpr std::size_t kMostUsesSearched = 256;
  const FileState& file = workspace.database()[ref.file];
  const auto used = file.names.usedBy(ref.decl);
  for (const NameId id : used.first(std::min(used.size(), kMostUsesSearched))) {
    const MeaningPtr& meaning = file.names[id].visible;
    if (meaning && meaning->kind == DeclKind::Policy && meaning->policy == policy) {
      return file.names[id].text;
    }
  }
  return workspace.showPolicy(ref.file, policy);
}

std::string Explainer::cellName(const Story& story) const {
  const Place name = nameOfCell(workspace, story, ref, &consulted);
  return name.expr == kNone ? "" : codeAt(workspace, name);
}

std::optional<Symbol> Explainer::cellVar(const Story& story) const {
  const Place name = nameOfCell(workspace, story, ref, &consulted);
  if (name.expr == kNone || teller.exprOf(name).kind != ExprKind::Global) return std::nullopt;
  const auto symbol = workspace.resolve(name.decl, teller.exprOf(name).use);
  return symbol && workspace.decl(symbol->owner).kind == DeclKind::Var ? symbol : std::nullopt;
}

std::vector<ExprId> Explainer::localPath(const Story& story) const {
  std::vector<ExprId> path;
  for (const Moment& moment : story.moments) {
    const bool counts = moment.kind == Step::Kind::Read || moment.kind == Step::Kind::Position ||
                        moment.kind == Step::Kind::Write || moment.kind == Step::Kind::Spawn ||
                        moment.kind == Step::Kind::Flow || moment.kind == Step::Kind::Call;
    if (counts && moment.decl == ref &&
        std::find(path.begin(), path.end(), moment.expr) == path.end()) {
      path.push_back(moment.expr);
    }
  }
  return path;
}

void Explainer::relate(Diagnostic& diagnostic, const Location& location, std::string message,
                       RelatedRole role) {
  const bool isMarked = location == diagnostic.location ||
                        std::any_of(diagnostic.related.begin(), diagnostic.related.end(),
                                    [&](const Related& each) { return each.location == location; });
  if (!isMarked) diagnostic.related.push_back({location, std::move(message), role});
}

void Explainer::relateCalls(Diagnostic& diagnostic, const Story& story, std::string_view what,
                            RelatedRole role) const {
  std::vector<Moment> moments = story.moments;
  if (role == RelatedRole::TowardsWrite) std::reverse(moments.begin(), moments.end());
  for (const Moment& moment : moments) {
    if (moment.kind != Step::Kind::Call) continue;
    if (workspace.isLibrary(moment.decl.file) || startsTheMark(diagnostic, moment)) continue;
    relate(diagnostic, teller.locate(moment), fmt::format("this call {}", what), role);
  }
  if (story.isAbridged) noteAbridged(diagnostic);
}

bool Explainer::startsTheMark(const Diagnostic& diagnostic, const Moment& moment) const {
  const Location location = teller.locate(moment);
  return location.file == diagnostic.location.file &&
         location.range.start == diagnostic.location.range.start;
}

void Explainer::noteAbridged(Diagnostic& diagnostic) {
  const std::string note = "the path is longer than what is shown";
  if (std::count(diagnostic.notes.begin(), diagnostic.notes.end(), note) == 0) {
    diagnostic.notes.push_back(note);
  }
}

}  // namespace dsec
