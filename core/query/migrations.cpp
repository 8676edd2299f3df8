#include <algorithm>

#include "core/database/detailed_group.h"
#include "core/diagnostics/story.h"
#include "core/query/inspection.h"

namespace dsec {
namespace {

std::vector<Migration> collectMigrations(const Workspace& workspace, DeclRef thread) {
  Catalogue& catalogue = workspace.database().catalogue;
  DetailedGroup group(workspace.database(), thread, {.isTracing = true});
  if (!group.analysis) return {};
  const std::shared_ptr<const Trace> trace = group.typed.traceFrom(*group.analysis);
  Storyteller teller(workspace);
  const auto symbolOf = [&](DomainId id) {
    const Domain& domain = catalogue.domainAt(id);
    return workspace.resolve(domain.file, domain.name).value();
  };

  std::vector<Migration> migrations;
  std::map<std::pair<DomainId, DomainId>, std::size_t> places;
  group.analysis->solver.forEachFact(group.analysis->members[0].started, [&](const Solver::Fact&
                                                                                 fact) {
    const Item& item = fact.item;
    const Elsewhere& route = item.elsewhere;
    if (item.kind != Item::Kind::Migrates || route.origin == kThreadStart ||
        route.origin == kAnyDomain || route.domain == kAnyDomain) {
      return;
    }
    const Moment* spawn = teller.tell(*trace, fact.trails.sink).find(Step::Kind::Spawn);
    const Location where = spawn != nullptr
                               ? teller.locate(*spawn)
                               : workspace.locate(thread, workspace.decl(thread).names[0]);
    const auto [place, isNew] = places.try_emplace({route.origin, route.domain}, migrations.size());
    if (isNew) migrations.push_back({symbolOf(route.origin), symbolOf(route.domain), where});
    if (item.pairs == kNoPolicy) return;

    Migration& migration = migrations[place->second];
    const Declared part{item.pairs, item.tested};
    const PolicyId allows = catalogue.domainAt(route.domain).allows;
    const auto isAdmitted = [&] {
      return catalogue.lattice.lacking(allows, migration.effect) == kNoPolicy;
    };
    const bool wasAdmitted = isAdmitted();
    if (std::count(migration.effect.begin(), migration.effect.end(), part) == 0) {
      migration.effect.push_back(part);
    }
    if (wasAdmitted && !isAdmitted()) migration.spawn = where;
  });
  std::stable_sort(migrations.begin(), migrations.end(),
                   [&](const Migration& left, const Migration& right) {
                     return std::tie(workspace.path(left.spawn.file), left.spawn.range) <
                            std::tie(workspace.path(right.spawn.file), right.spawn.range);
                   });
  return migrations;
}

}  // namespace

std::vector<Migration> migrationsOf(const Workspace& workspace, DeclRef thread) {
  if (workspace.decl(thread).broken) return {};
  try {
    return collectMigrations(workspace, thread);
  } catch (const TooLarge&) {
    return {};
  }
}

}  // namespace dsec
