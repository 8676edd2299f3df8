#include "core/ide/effects.h"

#include <algorithm>

#include "core/ide/unknown_effects.h"
#include "core/query/inspection.h"

namespace dsec::ide {

std::string_view nameOf(EffectEntry::Kind kind) {
  switch (kind) {
    case EffectEntry::Kind::Thread: return "thread";
    case EffectEntry::Kind::Spawn: return "spawn";
    case EffectEntry::Kind::Def: break;
  }
  return "def";
}

std::optional<Symbol> domainNamed(const Workspace& workspace, DeclRef ref, UseId use) {
  if (use == kNone) return std::nullopt;
  const auto symbol = workspace.resolve(ref.file, workspace.decl(ref).nameOf(use));
  if (symbol && workspace.decl(symbol->owner).kind == DeclKind::Domain) return symbol;
  return std::nullopt;
}

std::vector<EffectEntry> effectsIn(const Workspace& workspace, DeclRef ref,
                                   const Inspection& inspection, GuardedReleases& guarded) {
  const Decl& decl = workspace.decl(ref);
  std::vector<EffectEntry> entries;
  const auto add = [&](EffectEntry::Kind kind, Span span, UseId domain, ExprId code,
                       const std::optional<Behaviour>& behaviour) {
    EffectEntry entry{.kind = kind,
                      .name = std::string(decl.name()),
                      .location = workspace.locate(ref, span),
                      .domain = domainNamed(workspace, ref, domain)};
    if (behaviour) {
      entry.effect = behaviour->declares;
      entry.guarded = guarded.of(ref, code, *behaviour);
      entry.callsArguments = behaviour->callsArguments;
    }
    entries.push_back(std::move(entry));
  };

  if (decl.kind == DeclKind::Thread && !decl.name().empty()) {
    add(EffectEntry::Kind::Thread, decl.names[0], decl.domain, decl.body,
        inspection.declarationBehaviour());
  } else if (decl.kind == DeclKind::Def && !decl.name().empty()) {
    std::optional<Behaviour> behaviour = inspection.declarationBehaviour();
    // A def that is no function is a value, which does nothing.
    if (!behaviour && inspection.typeOfDeclaration()) behaviour.emplace();
    add(EffectEntry::Kind::Def, decl.names[0], kNone, decl.body, behaviour);
  }
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& expr = decl.exprs[id];
    if (expr.kind != ExprKind::Spawn) continue;
    add(EffectEntry::Kind::Spawn, expr.head, expr.use, decl.children(id).front(),
        inspection.exprBehaviour(id));
  }
  std::sort(entries.begin(), entries.end(),
            [](const auto& left, const auto& right) { return left.location < right.location; });
  return entries;
}

std::vector<EffectEntry> listEffects(const Workspace& workspace, FileId file) {
  const std::set<DeclRef> ofUnknownEffect = declarationsOfUnknownEffect(workspace, file);
  GuardedReleases guarded(workspace);
  std::vector<EffectEntry> entries;
  for (const DeclId id : workspace.source(file).declarations()) {
    const DeclRef ref{file, id};
    const Decl& decl = workspace.decl(ref);
    if (decl.body == kNone && decl.kind != DeclKind::Def && decl.kind != DeclKind::Thread) continue;
    for (EffectEntry& entry : effectsIn(workspace, ref, Inspection(workspace, ref), guarded)) {
      if (ofUnknownEffect.contains(ref)) entry.effect.reset();
      if (entry.effect) entry.admittedBy = workspace.admitting(file, *entry.effect);
      entries.push_back(std::move(entry));
    }
  }
  return entries;
}

std::vector<EffectEntry> spawnsReachedBy(const Workspace& workspace, const EffectEntry& thread) {
  const auto holderOf = [&](const Location& place) {
    return DeclRef{place.file, workspace.source(place.file).placeAt(place.range.start).decl};
  };
  std::vector<EffectEntry> entries;
  if (thread.kind != EffectEntry::Kind::Thread || !thread.effect) return entries;
  const DeclRef ref = holderOf(thread.location);
  for (const Migration& migration : migrationsOf(workspace, ref)) {
    if (migration.effect.empty() || holderOf(migration.spawn) == ref) continue;
    entries.push_back({.kind = EffectEntry::Kind::Spawn,
                       .name = std::string(workspace.decl(holderOf(migration.spawn)).name()),
                       .location = migration.spawn,
                       .effect = migration.effect,
                       .domain = migration.to,
                       .admittedBy = workspace.admitting(ref.file, migration.effect)});
  }
  return entries;
}

std::string showEffect(const Workspace& workspace, FileId file, const Declassification& effect) {
  return workspace.showPolicy(file, workspace.lattice().allPairs(effect));
}

std::string showEffect(const Workspace& workspace, const EffectEntry& entry) {
  if (!entry.effect) return "?";
  std::string text = showEffect(workspace, entry.location.file, *entry.effect);
  if (!entry.callsArguments) return text;
  return text == "{}" ? "what its arguments declare" : text + " + what its arguments declare";
}

}  // namespace dsec::ide
