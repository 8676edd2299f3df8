#include "core/diagnostics/written_flows.h"

#include <algorithm>
#include <vector>

#include "core/database/database.h"

namespace dsec {
namespace {

bool readsWhatItReleases(const Workspace& workspace, Place flow, PolicyId policy) {
  const Decl& decl = workspace.decl(flow.decl);
  const NameTable& names = workspace.database()[flow.decl.file].names;
  const auto isReleased = [&](LevelId level) {
    return workspace.lattice().readers(policy, level) != level;
  };
  const auto isReleasedRead = [&](const EffectScheme::Entry& entry) {
    const Item& item = entry.item;
    return item.kind == Item::Kind::Read && item.source.isLevel() && isReleased(item.source.id());
  };
  for (std::vector<ExprId> pending{flow.expr}; !pending.empty();) {
    const ExprId id = pending.back();
    pending.pop_back();
    const auto parts = decl.children(id);
    for (const ExprId part : parts) {
      pending.push_back(part);
      const bool isWritten = decl.exprs[id].kind == ExprKind::Assign && part == parts[0];
      if (decl.exprs[part].kind != ExprKind::Global || isWritten) continue;
      const MeaningPtr& meaning = names[names.usedBy(flow.decl.decl)[decl.exprs[part].use]].visible;
      if (!meaning || !meaning->scheme) continue;
      if (meaning->kind == DeclKind::Var && meaning->level != kNone && isReleased(meaning->level))
        return true;
      const auto& entries = meaning->scheme->effects.entries;
      if (std::any_of(entries.begin(), entries.end(), isReleasedRead)) return true;
    }
  }
  return false;
}

}  // namespace

std::optional<PolicyId> WrittenFlows::policyAt(Place construct) {
  const DeclRef ref = construct.decl;
  auto names = names_.find(ref);
  if (names == names_.end()) {
    names = names_
                .emplace(ref,
                         resolveIn(workspace_.database()[ref.file], ref.decl, workspace_.lattice()))
                .first;
  }
  const PolicyId policy = names->second.policy(workspace_.decl(ref).exprs[construct.expr].policy);
  return policy == kNone ? std::nullopt : std::optional(policy);
}

bool WrittenFlows::releasesARead(Place flow) {
  const auto [known, isNew] = releasing_.try_emplace(flow);
  if (isNew)
    known->second = readsWhatItReleases(workspace_, flow, policyAt(flow).value_or(kNoPolicy));
  return known->second;
}

}  // namespace dsec
