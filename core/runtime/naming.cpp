#include "core/runtime/naming.h"

#include <fmt/format.h>

namespace dsec::runtime {

std::string Naming::thread(ThreadName name) const {
  const std::string& ancestor = symbol(program_.threads[name.ancestor].thread);
  return name.ordinal == 0 ? ancestor : fmt::format("{}#{}", ancestor, name.ordinal);
}

std::string Naming::cell(const Object& cell) const {
  const Site& creation = program_.sites[cell.origin];
  if (creation.expr == kNone) return symbol({creation.decl});
  return fmt::format("ref#{}", cell.slots()[1].number);
}

Location Naming::site(SiteId id) const {
  const Site& site = program_.sites[id];
  const Expr& expr = workspace_.decl(site.decl).exprs[site.expr];
  const bool isAccess = expr.kind == ExprKind::Deref || expr.kind == ExprKind::Assign;
  return workspace_.locate(site.decl, isAccess ? expr.span : expr.head);
}

const std::string& Naming::policy(PolicyId id) {
  const auto [entry, isNew] = policies_.try_emplace(id);
  if (isNew) entry->second = workspace_.showPolicy(root_, id);
  return entry->second;
}

}  // namespace dsec::runtime
