#include "core/query/guarded_releases.h"

#include <set>

#include "core/database/database.h"
#include "core/names/components.h"

namespace dsec {
namespace {

/// For each Name pattern of a `let`, the expression that it is taken from; otherwise kNone.
std::vector<ExprId> valuesOfLocals(const Decl& decl) {
  std::vector<ExprId> values(decl.patterns.size(), kNone);
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& expr = decl.exprs[id];
    if (expr.kind != ExprKind::Let && expr.kind != ExprKind::LetRec) continue;
    for (std::vector<PatternId> pending{expr.pattern}; !pending.empty();) {
      const PatternId pattern = pending.back();
      pending.pop_back();
      values[pattern] = decl.children(id).front();
      for (const PatternId part : decl.linked(decl.patterns[pattern].parts))
        pending.push_back(part);
    }
  }
  return values;
}

}  // namespace

PolicyId GuardedReleases::of(DeclRef ref, ExprId code, const Behaviour& behaviour) {
  if (!behaviour.testsPosition || code == kNone) return kNoPolicy;
  Scanned scanned = scan(ref, code);
  for (const DeclRef named : scanned.named) add(scanned.own, reachedFrom(named));

  Lattice& lattice = workspace_.lattice();
  const PolicyId effect = lattice.allPairs(behaviour.declares);
  std::vector<FlowPair> guarded;
  for (const FlowPair pair : lattice.pairsOf(scanned.own.declared)) {
    const PolicyId single = lattice.policy({pair});
    if (lattice.covers(scanned.own.tested, single) && !lattice.covers(effect, single)) {
      guarded.push_back(pair);
    }
  }
  return lattice.policy(std::move(guarded));
}

GuardedReleases::Scanned GuardedReleases::scan(DeclRef ref, ExprId code) const {
  const Decl& decl = workspace_.decl(ref);
  Scanned scanned;
  if (decl.broken) return scanned;
  const Resolved names = resolveIn(workspace_.database()[ref.file], ref.decl, workspace_.lattice());
  const auto valueOf = [&](PolicyExprId policy) {
    return names.policy(policy) == kNone ? kNoPolicy : names.policy(policy);
  };
  const auto follow = [&](UseId use) {
    if (const auto symbol = workspace_.resolve(ref, use)) scanned.named.push_back(symbol->owner);
  };
  // A call through a written arrow declares what the arrow says.
  for (const BoundItem& item : decl.boundItems) {
    if (item.kind == BoundItem::Kind::Declares)
      add(scanned.own, {.declared = valueOf(item.policy)});
  }
  for (const TypeExpr& type : decl.types) {
    if (type.kind == TypeExpr::Kind::Named) follow(type.use);
  }
  if (code == kNone) return scanned;

  const std::vector<ExprId> values = valuesOfLocals(decl);
  std::set<ExprId> entered{code};
  for (std::vector<ExprId> pending{code}; !pending.empty();) {
    const ExprId id = pending.back();
    pending.pop_back();
    const Expr& expr = decl.exprs[id];
    if (expr.kind == ExprKind::Spawn) continue;
    if (expr.kind == ExprKind::Flow) add(scanned.own, {.declared = valueOf(expr.policy)});
    if (expr.kind == ExprKind::Allowed) add(scanned.own, {.tested = valueOf(expr.policy)});
    if (expr.use != kNone) follow(expr.use);
    const ExprId value = expr.kind == ExprKind::Local ? values[expr.pattern] : kNone;
    if (value != kNone && entered.insert(value).second) pending.push_back(value);
    for (const ExprId child : decl.children(id)) {
      if (entered.insert(child).second) pending.push_back(child);
    }
  }
  return scanned;
}

GuardedReleases::Policies GuardedReleases::reachedFrom(DeclRef root) {
  if (const auto known = reached_.find(root); known != reached_.end()) return known->second;
  std::vector<DeclRef> refs{root};
  std::map<DeclRef, std::uint32_t> vertices{{root, 0}};
  std::map<std::uint32_t, Scanned> scans;
  const auto successors = [&](std::uint32_t vertex, std::vector<std::uint32_t>& list) {
    const DeclRef ref = refs[vertex];
    const Decl& decl = workspace_.decl(ref);
    // What a var holds counts by its type alone.
    scans[vertex] = scan(ref, decl.kind == DeclKind::Def ? decl.body : kNone);
    for (const DeclRef named : scans[vertex].named) {
      if (reached_.contains(named)) continue;
      const auto [entry, isNew] = vertices.try_emplace(named, refs.size());
      if (isNew) refs.push_back(named);
      list.push_back(entry->second);
    }
  };
  ComponentFinder().search(0, successors, [&](auto group) {
    Policies sum;
    for (const std::uint32_t vertex : group) {
      add(sum, scans[vertex].own);
      for (const DeclRef named : scans[vertex].named) {
        if (const auto known = reached_.find(named); known != reached_.end())
          add(sum, known->second);
      }
    }
    for (const std::uint32_t vertex : group) reached_[refs[vertex]] = sum;
  });
  return reached_.at(root);
}

void GuardedReleases::add(Policies& sum, Policies part) const {
  sum.declared = workspace_.lattice().unite(sum.declared, part.declared);
  sum.tested = workspace_.lattice().unite(sum.tested, part.tested);
}

}  // namespace dsec
