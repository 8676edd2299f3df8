#include "core/diagnostics/delays.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/diagnostics/wording.h"
#include "core/security/scheme.h"

namespace dsec {
namespace {

std::string showSteps(std::uint32_t count) {
  if (count == 0) return "no step";
  return fmt::format("{} step{}", count, count == 1 ? "" : "s");
}

/// What keeps the steps of `branch` from being counted.
const char* uncountableIn(const Decl& decl, const StepCounts& counts, ExprId branch) {
  while (true) {
    const ExprKind kind = decl.exprs[branch].kind;
    if (kind == ExprKind::Apply) return "a call";
    if (kind == ExprKind::While) return "a loop";
    if (kind == ExprKind::Spawn) return "a `spawn`";
    const auto parts = decl.children(branch);
    const auto inner =
        std::find_if(parts.begin(), parts.end(), [&](ExprId part) { return !counts.of(part); });
    if (inner == parts.end()) return "another uneven test";
    branch = *inner;
  }
}

std::string describeBranches(const Explainer& explainer, Place test) {
  const Decl& decl = explainer.workspace.decl(test.decl);
  const ExprKind kind = decl.exprs[test.expr].kind;
  const StepCounts& counts = explainer.teller.stepsIn(test.decl);
  const std::string name = nameOfConstruct(explainer.workspace, test);
  const char* branchOf = kind == ExprKind::Match    ? "an arm"
                         : kind == ExprKind::Binary ? "the right side"
                                                    : "a branch";
  std::vector<std::uint32_t> steps;
  for (const ExprId branch : decl.children(test.expr).subspan(kind == ExprKind::Allowed ? 0 : 1)) {
    if (!counts.of(branch)) {
      return fmt::format("{} of this {} has {}, so its time may depend on the test", branchOf, name,
                         uncountableIn(decl, counts, branch));
    }
    steps.push_back(*counts.of(branch));
  }
  if (kind == ExprKind::Match) {
    return fmt::format("the arms of this `match` take from {} to {}",
                       *std::min_element(steps.begin(), steps.end()),
                       showSteps(*std::max_element(steps.begin(), steps.end())));
  }
  if (kind == ExprKind::Binary) {
    return fmt::format("the right side of this {} takes {}, and may be skipped", name,
                       showSteps(steps[0]));
  }
  return fmt::format("this {} takes {} if its test holds, and {} otherwise", name,
                     showSteps(steps[0]),
                     steps.size() == 1 || steps[1] == 0 ? "none" : std::to_string(steps[1]));
}

/// Whether `name` is that of a def with an effect of this kind.
bool hasEffect(const Workspace& workspace, Place name, Item::Kind kind) {
  const Expr& expr = workspace.decl(name.decl).exprs[name.expr];
  if (expr.kind != ExprKind::Global) return false;
  const NameTable& names = workspace.database()[name.decl.file].names;
  const Meaning* meaning = names[names.usedBy(name.decl.decl)[expr.use]].visible.get();
  if (meaning == nullptr || meaning->kind != DeclKind::Def || !meaning->scheme) return false;
  const auto& entries = meaning->scheme->effects.entries;
  return std::any_of(entries.begin(), entries.end(),
                     [&](const auto& entry) { return entry.item.kind == kind; });
}

}  // namespace

std::string describeDelay(const Explainer& explainer, Place test) {
  const ExprKind kind = explainer.teller.exprOf(test).kind;
  if (kind == ExprKind::While) return "whether and when this loop ends depends on it";
  if (kind == ExprKind::Apply) return "how long this call takes may depend on it";
  if (kind == ExprKind::Spawn) {
    return "it decides which code this sends, and a refusal would stop this thread";
  }
  return describeBranches(explainer, test);
}

bool callsUnevenDef(const Workspace& workspace, Place call) {
  const ExprId callee = calleeOf(workspace.decl(call.decl), call.expr);
  return callee != call.expr && hasEffect(workspace, {call.decl, callee}, Item::Kind::Wait);
}

Ending endingOf(const Workspace& workspace, Place code) {
  constexpr std::size_t kMostLookedAt = 2000;
  const Decl& decl = workspace.decl(code.decl);
  Ending ending = Ending::Sure;
  std::vector<ExprId> pending{code.expr};
  for (std::size_t next = 0; next < pending.size(); ++next) {
    if (next == kMostLookedAt) return Ending::Unknown;
    const Expr& expr = decl.exprs[pending[next]];
    if (expr.kind == ExprKind::While || expr.kind == ExprKind::Spawn) return Ending::NotSure;
    if (expr.kind == ExprKind::Apply) {
      const Expr& callee = decl.exprs[calleeOf(decl, pending[next])];
      if (callee.kind == ExprKind::Deref) return Ending::NotSure;
      if (callee.kind != ExprKind::Global) ending = Ending::Unknown;
    }
    if (hasEffect(workspace, {code.decl, pending[next]}, Item::Kind::Endless))
      return Ending::NotSure;
    for (const ExprId part : decl.children(pending[next])) pending.push_back(part);
  }
  return ending;
}

}  // namespace dsec
