#include "core/diagnostics/explainer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text/phrases.h"

namespace dsec {
namespace {

/// The name through which a story reaches its cell: a var's if that is known, else a local one.
std::optional<Moment> namingMoment(const Workspace& workspace, const Story& story) {
  std::optional<Moment> operand;
  if (!story.moments.empty()) {
    const Moment& access = story.moments[0];
    const Decl& decl = workspace.decl(access.decl);
    const ExprKind kind = decl.exprs[access.expr].kind;
    if (!access.isPassage() && (kind == ExprKind::Deref || kind == ExprKind::Assign)) {
      const ExprId cell = decl.children(access.expr)[0];
      operand = {Step::Kind::Cell, Demand::None, access.decl, cell};
      if (decl.exprs[cell].kind == ExprKind::Global) return operand;
      if (decl.exprs[cell].kind != ExprKind::Local) operand.reset();
    }
  }
  const Moment* var = story.find(Step::Kind::Cell);
  return var != nullptr ? *var : operand;
}

}  // namespace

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
  if (expr.kind == ExprKind::Flow || expr.kind == ExprKind::Spawn) {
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

Place Explainer::nameOfCell(const Story& story) const {
  const std::optional<Moment> name = namingMoment(workspace, story);
  return name ? name->place() : Place();
}

std::string Explainer::cellName(const Story& story) const {
  const std::optional<Moment> name = namingMoment(workspace, story);
  return name ? teller.textOf(*name) : "";
}

std::optional<Symbol> Explainer::cellVar(const Story& story) const {
  const std::optional<Moment> name = namingMoment(workspace, story);
  if (!name || teller.exprOf(*name).kind != ExprKind::Global) return std::nullopt;
  const auto symbol = workspace.resolve(
      name->decl.file, workspace.decl(name->decl).nameOf(teller.exprOf(*name).use));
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
    const Location location = teller.locate(moment);
    const bool startsTheMark = location.file == diagnostic.location.file &&
                               location.range.start == diagnostic.location.range.start;
    if (!startsTheMark) relate(diagnostic, location, fmt::format("this call {}", what), role);
  }
  const std::string note = "the chain of calls is longer than what is shown";
  if (story.isAbridged && std::count(diagnostic.notes.begin(), diagnostic.notes.end(), note) == 0) {
    diagnostic.notes.push_back(note);
  }
}

}  // namespace dsec
