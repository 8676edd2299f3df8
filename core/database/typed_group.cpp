#include "core/database/typed_group.h"

#include <algorithm>
#include <utility>

#include "core/names/components.h"

namespace dsec {
namespace {

/// A group is typed again without each member that has an error. After this many rounds the
/// remaining members are left unchecked until those errors are mended.
constexpr int kMostTypingRounds = 4;

/// Apart from its group, a member may lack the types that decide its fields.
bool isOnlyAmbiguous(const Typing& typing) {
  return std::any_of(typing.errors.begin(), typing.errors.end(), [](const TypeError& error) {
    return std::holds_alternative<TypeError::AmbiguousField>(error.what);
  });
}

}  // namespace

NameId soleNameOf(const FileState& file, DeclId decl) {
  const auto declared = file.names.declaredBy(decl);
  if (declared.empty() || file.names.decl(decl).kind == DeclKind::Principal) return kNone;
  return file.names[declared[0]].definers.size() == 1 ? declared[0] : kNone;
}

CheckResult resultOf(Typing& typing) {
  CheckResult result{typing.names->unknown(), std::move(typing.errors)};
  if (typing.hasSharedFields) result.chosenMembers = typing.members;
  return result;
}

std::vector<DeclId> groupOf(const FileState& file, DeclId decl) {
  const NameId name = soleNameOf(file, decl);
  if (name == kNone || file.order.groupOf(name).empty()) return {decl};
  std::vector<DeclId> members;
  for (const NameId peer : file.order.groupOf(name)) {
    members.push_back(file.names[peer].definers[0].decl);
  }
  std::sort(members.begin(), members.end(),
            [&](DeclId left, DeclId right) { return file.isEarlier(left, right); });
  return members;
}

void collectBareUses(const Decl& decl, ExprId expr, std::vector<UseId>& uses) {
  if (decl.exprs[expr].kind == ExprKind::Fun) return;
  if (decl.exprs[expr].kind == ExprKind::Global) uses.push_back(decl.exprs[expr].use);
  for (const ExprId part : decl.children(expr)) collectBareUses(decl, part, uses);
}

TypeError cycleError(const Decl& first, const std::vector<std::string>& others) {
  return {first.names[0], TypeError::Cycle{others}};
}

TypedGroup::TypedGroup(Database& database, DeclRef decl)
    : file(decl.file),
      weakened_(database.options.weakened),
      detail_(database[file].decls[decl.decl].detail) {
  const FileState& state = database[file];
  members = groupOf(state, decl.decl);
  resolve(state, database.catalogue.lattice);
  rejectCyclesOfValues(state);
  for (int round = 1; !members.empty(); ++round) {
    if (names.size() != members.size()) resolve(state, database.catalogue.lattice);
    std::size_t expressions = 0;
    for (const Resolved& member : names) expressions += member.decl().exprs.size();
    typings = inferShapes(names, shapes.emplace(expressions));
    if (std::none_of(typings.begin(), typings.end(),
                     [](const Typing& typing) { return typing.isIllTyped; })) {
      return;
    }
    std::vector<std::optional<CheckResult>> results = blame(state, database.catalogue.lattice);
    for (std::size_t index = 0; round == kMostTypingRounds && index < members.size(); ++index) {
      if (!results[index]) results[index] = {names[index].unknown()};
    }
    reject(state, std::move(results));
  }
}

Resolved TypedGroup::resolveApart(const FileState& state, Lattice& lattice, std::uint32_t member,
                                  std::span<const Meaning> assumed) const {
  const auto used = state.names.usedBy(members[member]);
  std::vector<Resolved::Target> targets(used.size());
  for (UseId use = 0; use < used.size(); ++use) {
    const std::uint32_t peer = names[member].peerOf(use);
    const Meaning* meaning = names[member].meaningOf(use);
    if (peer != kNone && !assumed.empty()) meaning = &assumed[peer];
    targets[use] = {meaning, peer == member ? 0 : kNone};
  }
  return {names[member].decl(), std::move(targets), lattice};
}

// Where two members disagree, unification blames the one that it meets second. So each is first
// typed alone. If that finds no error, each is typed against the types that the others have alone.
std::vector<std::optional<CheckResult>> TypedGroup::blame(const FileState& state,
                                                          Lattice& lattice) {
  std::vector<std::optional<CheckResult>> results(members.size());
  std::vector<TypeScheme> ownTypes(members.size());
  std::vector<Meaning> assumed;
  bool isFound = false;
  for (int pass = 0; members.size() > 1 && pass < 2 && !isFound; ++pass) {
    for (std::uint32_t member = 0; member < members.size(); ++member) {
      const Resolved apart = resolveApart(state, lattice, member, assumed);
      Shapes own(apart.decl().exprs.size());
      Typing typing = std::move(inferShapes({&apart, 1}, own)[0]);
      std::vector<CellLevelId> levels;
      if (typing.isIllTyped && !isOnlyAmbiguous(typing)) {
        results[member] = resultOf(typing);
        results[member]->unknown = names[member].unknown();
        isFound = true;
      } else if (pass == 0) {
        ownTypes[member] = own.quantify(typing.shape, levels);
      }
    }
    for (std::size_t member = assumed.size(); member < members.size(); ++member) {
      assumed.push_back({.kind = DeclKind::Def, .type = &ownTypes[member]});
    }
  }
  for (std::size_t member = 0; member < members.size() && !isFound; ++member) {
    isFound = typings[member].isIllTyped;
    if (isFound) results[member] = resultOf(typings[member]);
  }
  return results;
}

void TypedGroup::resolve(const FileState& state, Lattice& lattice) {
  names.clear();
  names.reserve(members.size());
  std::vector<std::pair<NameId, std::uint32_t>> peers;
  for (std::uint32_t index = 0; index < members.size(); ++index) {
    if (state.names.decl(members[index]).kind != DeclKind::Def) continue;
    peers.emplace_back(soleNameOf(state, members[index]), index);
  }
  std::sort(peers.begin(), peers.end());
  for (const DeclId member : members) {
    const Decl& decl = state.names.decl(member);
    const auto used = state.names.usedBy(member);
    std::vector<Resolved::Target> targets(used.size());
    for (UseId use = 0; use < used.size(); ++use) {
      targets[use].meaning = state.names[used[use]].visible.get();
      if (decl.uses[use].role != Role::Value) continue;
      const auto peer = std::lower_bound(peers.begin(), peers.end(), std::pair(used[use], 0U));
      if (peer != peers.end() && peer->first == used[use]) targets[use].peer = peer->second;
      if (rejectedNames_.contains(used[use]))
        targets[use].meaning = brokenMeaning(DeclKind::Def).get();
    }
    names.emplace_back(decl, std::move(targets), lattice);
  }
}

void TypedGroup::rejectCyclesOfValues(const FileState& state) {
  const auto isFunction = [](const Resolved& member) {
    const Decl& decl = member.decl();
    return decl.kind != DeclKind::Def || decl.exprs[decl.body].kind == ExprKind::Fun;
  };
  if (std::all_of(names.begin(), names.end(), isFunction)) return;

  const auto barePeers = [&](std::uint32_t member, std::vector<std::uint32_t>& list) {
    std::vector<UseId> uses;
    collectBareUses(names[member].decl(), names[member].decl().body, uses);
    for (const UseId use : uses) {
      if (names[member].peerOf(use) != kNone) list.push_back(names[member].peerOf(use));
    }
  };
  std::vector<std::optional<CheckResult>> results(members.size());
  const auto judge = [&](std::span<const std::uint32_t> component) {
    std::vector<std::uint32_t> cycle;
    barePeers(component[0], cycle);
    if (component.size() == 1 &&
        std::find(cycle.begin(), cycle.end(), component[0]) == cycle.end()) {
      return;
    }
    cycle.assign(component.begin(), component.end());
    std::sort(cycle.begin(), cycle.end());
    std::vector<std::string> others;
    for (const std::uint32_t member : cycle) {
      results[member] = {names[member].unknown()};
      if (member != cycle[0]) others.emplace_back(names[member].decl().name());
    }
    results[cycle[0]]->errors.push_back(cycleError(names[cycle[0]].decl(), others));
  };
  ComponentFinder finder;
  for (std::uint32_t member = 0; member < members.size(); ++member) {
    finder.search(member, barePeers, judge);
  }
  reject(state, std::move(results));
}

void TypedGroup::reject(const FileState& state, std::vector<std::optional<CheckResult>> results) {
  std::vector<DeclId> kept;
  for (std::size_t index = 0; index < members.size(); ++index) {
    if (!results[index]) {
      kept.push_back(members[index]);
      continue;
    }
    rejected.push_back({members[index], std::move(*results[index])});
    rejectedNames_.insert(soleNameOf(state, members[index]));
  }
  members = std::move(kept);
  typings.clear();
}

std::uint32_t TypedGroup::indexOf(DeclId decl) const {
  const auto found = std::find(members.begin(), members.end(), decl);
  return found == members.end() ? kNone : static_cast<std::uint32_t>(found - members.begin());
}

AnalysisOptions TypedGroup::completed(AnalysisOptions options) const {
  options.weakened = weakened_;
  options.detail = detail_;
  return options;
}

std::shared_ptr<Trace> TypedGroup::traceFrom(Analysis& traced) const {
  auto trace = std::make_shared<Trace>();
  for (std::size_t index = 0; index < members.size(); ++index) {
    trace->members.push_back({file, members[index]});
    trace->firstSites.push_back(typings[index].firstSite);
    const bool isDef = typings[index].decl().kind == DeclKind::Def;
    trace->schemes.push_back(isDef ? traced.schemeOf(index).effects : EffectScheme());
  }
  trace->trails = std::move(traced.solver.trails());
  return trace;
}

}  // namespace dsec
