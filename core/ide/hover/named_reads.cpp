#include "core/ide/hover/named_reads.h"

#include <set>

#include "core/ide/as_written.h"

namespace dsec::ide {

std::vector<LevelId> levelsReadByName(const Workspace& workspace, DeclRef ref, ExprId code) {
  // Keeps the cost of a hover from growing with the program.
  constexpr std::size_t kMostFunctions = 64;
  if (code == kNone) return {};
  const std::vector<ExprId> binders = bindersOf(workspace.decl(ref));
  std::vector<std::pair<DeclRef, ExprId>> pending{{ref, code}};
  std::set<std::pair<DeclRef, ExprId>> entered;
  const auto enter = [&](DeclRef owner, ExprId function) {
    if (!isWrittenAsFunction(workspace.decl(owner), function)) return;
    if (entered.size() < kMostFunctions && entered.emplace(owner, function).second) {
      pending.emplace_back(owner, function);
    }
  };

  std::set<LevelId> levels;
  for (std::size_t next = 0; next < pending.size(); ++next) {
    const DeclRef owner = pending[next].first;
    const ExprId id = pending[next].second;
    const Decl& decl = workspace.decl(owner);
    const auto named = [&](ExprId name, DeclKind kind) -> std::optional<Symbol> {
      if (decl.exprs[name].kind != ExprKind::Global) return std::nullopt;
      const auto symbol = workspace.resolve(owner.file, decl.nameOf(decl.exprs[name].use));
      return symbol && workspace.decl(symbol->owner).kind == kind ? symbol : std::nullopt;
    };
    const Expr& expr = decl.exprs[id];
    if (const auto def = named(id, DeclKind::Def))
      enter(def->owner, workspace.decl(def->owner).body);
    if (expr.kind == ExprKind::Local && owner == ref) {
      enter(ref, valueBoundTo(decl, binders[expr.pattern], expr.pattern));
    }
    if (expr.kind == ExprKind::Spawn) continue;
    for (const ExprId child : decl.children(id)) {
      pending.emplace_back(owner, child);
      const auto var = expr.kind == ExprKind::Deref ? named(child, DeclKind::Var) : std::nullopt;
      if (const auto level = var ? workspace.levelOf(*var) : std::nullopt) levels.insert(*level);
    }
  }
  return {levels.begin(), levels.end()};
}

}  // namespace dsec::ide
