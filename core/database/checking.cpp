#include <algorithm>
#include <functional>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "core/database/signatures.h"
#include "core/database/typed_group.h"
#include "core/security/unused_flows.h"

namespace dsec {
namespace {

TypeError limitError(const Decl& decl, std::string_view subject) {
  return {decl.names.empty() ? decl.span : decl.names[0], TypeError::Oversized{subject == "match"}};
}

/// No declaration depends on one of a later stage.
enum class Stage : std::uint8_t { Principals, Settings, Types, Code };

Stage stageOf(DeclKind kind) {
  switch (kind) {
    case DeclKind::Blank:
    case DeclKind::Import:
    case DeclKind::Principal: return Stage::Principals;
    case DeclKind::Level:
    case DeclKind::Policy:
    case DeclKind::Domain: return Stage::Settings;
    case DeclKind::Type: return Stage::Types;
    case DeclKind::Var:
    case DeclKind::Def:
    case DeclKind::Thread: return Stage::Code;
  }
  throw std::logic_error("not a kind of declaration");
}

/// Checks the declarations of one file, each after those that it depends on.
class DeclChecker {
 public:
  DeclChecker(Database& database, FileState& file)
      : database_(database), file_(file), lattice_(database.catalogue.lattice) {}

  [[nodiscard]] std::uint32_t rankOf(DeclId id) const {
    const NameId name = soleNameOf(file_, id);
    return name == kNone ? kNone : file_.order.rankOf(name);
  }

  /// Decides what the declaration's names mean.
  void check(DeclId id) {
    const Decl& decl = file_.names.decl(id);
    file_.decls[id].isStale = false;
    switch (decl.kind) {
      case DeclKind::Principal: principals(id); break;
      case DeclKind::Level:
      case DeclKind::Policy:
      case DeclKind::Domain: setting(id); break;
      case DeclKind::Def: checkCode(id); break;
      case DeclKind::Var:
      case DeclKind::Thread:
        publish(id, signatureOf(database_.catalogue, file_, resolveIn(file_, id, lattice_)));
        // Nothing depends on the body, which may use defs that depend on the signature.
        if (!std::exchange(file_.decls[id].awaitsBodyCheck, true)) file_.staleBodies.push_back(id);
        break;
      case DeclKind::Type: types(id); break;
      case DeclKind::Blank:
      case DeclKind::Import: record(id, {}); break;
    }
  }

  void checkCode(DeclId id) {
    if (file_.names.decl(id).broken) return conclude(id, {}, brokenMeaning(DeclKind::Def));
    Detail detail = database_.options.firstDetail;
    while (true) {
      try {
        return checkGroup(id, detail);
      } catch (const TooDetailed&) {
        detail = stepBelow(detail);
      } catch (const TooLarge& excess) {
        const bool isOfEffect = excess.what() == std::string_view("effect");
        if (!isOfEffect || detail == Detail::Outermost) return refuseGroup(id, excess);
        detail = Detail::Outermost;
      }
    }
  }

 private:
  void checkGroup(DeclId id, Detail detail) {
    file_.decls[id].detail = detail;
    TypedGroup group(database_, {file_.id, id});
    if (!group.members.empty()) checkEffects(group);
    for (TypedGroup::Rejected& each : group.rejected) {
      conclude(each.decl, std::move(each.result), brokenMeaning(DeclKind::Def));
    }
    requireSoundSize(id);
    const auto finish = [&](DeclId member) {
      file_.decls[member].detail = detail;
      settle(member);
    };
    for (const TypedGroup::Rejected& each : group.rejected) finish(each.decl);
    for (const DeclId member : group.members) finish(member);
  }

  void refuseGroup(DeclId id, const TooLarge& excess) {
    const std::vector<DeclId> members = groupOf(file_, id);
    for (const DeclId member : members) {
      CheckResult result;
      if (member == members[0])
        result.errors = {limitError(file_.names.decl(member), excess.what())};
      conclude(member, std::move(result), tooLarge());
    }
    for (const DeclId member : members) settle(member);
  }

  static MeaningPtr tooLarge() {
    return std::make_shared<Meaning>(Meaning{DeclKind::Def, Meaning::State::TooLarge});
  }

  void requireSoundSize(DeclId id) const {
    const auto declared = file_.names.declaredBy(id);
    if (file_.names.decl(id).kind != DeclKind::Var || declared.empty()) return;
    const MeaningPtr& own = file_.names[declared[0]].own;
    if (own && own->state == Meaning::State::TooLarge) throw TooLarge("type");
  }

  /// Publishing one member of a group marks the others stale, though they were checked with it.
  void settle(DeclId id) { file_.decls[id].isStale = false; }

  void record(DeclId id, CheckResult result) {
    ++database_.checkCount;
    file_.decls[id].trace = nullptr;
    file_.decls[id].confidentialLocals = nullptr;
    if (!result.chosenMembers.empty()) {
      file_.chosenMembers[id] = std::exchange(result.chosenMembers, {});
    } else if (!file_.chosenMembers.empty()) {
      file_.chosenMembers.erase(id);
    }
    if (result.isClean() && file_.names.decl(id).faults.empty()) {
      if (!file_.results.empty()) file_.results.erase(id);
    } else {
      file_.results[id] = std::move(result);
    }
  }

  void publish(DeclId id, MeaningPtr meaning, std::size_t index = 0) {
    const auto declared = file_.names.declaredBy(id);
    if (index < declared.size() && file_.names[declared[index]].definers.size() == 1) {
      database_.publish(file_, declared[index], std::move(meaning));
    }
  }

  void conclude(DeclId id, CheckResult result, MeaningPtr meaningOfDef) {
    record(id, std::move(result));
    if (file_.names.decl(id).kind == DeclKind::Def) publish(id, std::move(meaningOfDef));
  }

  void principals(DeclId id) {
    const Decl& decl = file_.names.decl(id);
    for (std::size_t index = 0; index < decl.names.size(); ++index) {
      const PrincipalId principal = lattice_.principal(file_.id, decl.textOf(decl.names[index]));
      const Meaning meaning{.kind = DeclKind::Principal,
                            .principal = principal,
                            .level = lattice_.level({principal})};
      publish(id, std::make_shared<Meaning>(meaning), index);
    }
    record(id, {});
  }

  [[nodiscard]] bool namesItself(DeclId id) const {
    const Decl& decl = file_.names.decl(id);
    const auto used = file_.names.usedBy(id);
    if (decl.broken || rankOf(id) == kNone) return false;
    for (UseId use = 0; use < used.size(); ++use) {
      if (used[use] == file_.names.declaredBy(id)[0] && canPlay(decl.kind, decl.uses[use].role)) {
        return true;
      }
    }
    return false;
  }

  void setting(DeclId id) {
    const Decl& decl = file_.names.decl(id);
    const std::vector<DeclId> cycle = groupOf(file_, id);
    if (cycle.size() == 1 && !namesItself(id)) {
      const Resolved names = resolveIn(file_, id, lattice_);
      record(id, decl.broken ? CheckResult() : CheckResult{names.unknown()});
      publish(id, signatureOf(database_.catalogue, file_, names));
      return;
    }
    std::vector<std::string> others;
    for (const DeclId member : cycle) {
      publish(member, brokenMeaning(decl.kind));
      if (member != cycle[0]) others.emplace_back(file_.names.decl(member).name());
    }
    for (const DeclId member : cycle) {
      CheckResult result{resolveIn(file_, member, lattice_).unknown()};
      if (member == cycle[0]) result.errors = {cycleError(file_.names.decl(member), others)};
      record(member, std::move(result));
      settle(member);
    }
  }

  void types(DeclId id) {
    if (file_.names.decl(id).broken) return concludeType(id, {});
    const std::vector<DeclId> members = groupOf(file_, id);
    std::unordered_map<NameId, std::uint32_t> peers;
    for (std::uint32_t index = 0; index < members.size(); ++index) {
      peers.emplace(soleNameOf(file_, members[index]), index);
    }
    std::vector<TypeDeclaration> group;
    for (const DeclId member : members) {
      TypeDeclaration& each = group.emplace_back(TypeDeclaration{&file_.names.decl(member)});
      for (const NameId used : file_.names.usedBy(member)) {
        const auto peer = peers.find(used);
        each.targets.push_back(
            {file_.names[used].visible.get(), peer == peers.end() ? kNone : peer->second});
      }
    }
    // A type whose name is declared twice must not take the place of the other's definition.
    DefinitionStore scratch{file_.id};
    const bool isSole = soleNameOf(file_, id) != kNone;
    std::vector<DeclaredType> declared =
        declareTypes(group, isSole ? file_.definitions : scratch, lattice_);
    if (!isSole) return concludeType(id, {std::move(declared[0].unknown)});
    for (std::size_t index = 0; index < members.size(); ++index) {
      concludeType(members[index], std::move(declared[index]));
    }
    for (const DeclId member : members) settle(member);
  }

  void concludeType(DeclId id, DeclaredType type) {
    const Decl& decl = file_.names.decl(id);
    const auto publishIfSound = [&](std::uint32_t index, Meaning meaning) {
      meaning.kind = DeclKind::Type;
      publish(id,
              type.written ? std::make_shared<Meaning>(std::move(meaning))
                           : brokenMeaning(DeclKind::Type),
              index);
    };
    record(id, {std::move(type.unknown), std::move(type.errors)});
    file_.decls[id].definition = type.definition;
    publishIfSound(0, {.written = type.written,
                       .parameterCount = static_cast<std::uint32_t>(decl.typeParameters.size())});
    for (std::uint32_t index = 1; index < decl.names.size(); ++index) {
      if (decl.typeForm == TypeForm::Record) {
        file_.staleFields.insert(file_.names.declaredBy(id)[index]);
      } else {
        publishIfSound(index, {.members = {{type.definition, index - 1}}});
      }
    }
  }

  void checkEffects(TypedGroup& group) {
    const std::size_t count = group.members.size();
    Analysis analysis(database_.catalogue, *group.shapes, group.typings,
                      group.completed({.mayBeRepeated = true}));
    analysis.analyseDeclarations();
    std::vector<Scheme> schemes;
    if (group.typings[0].decl().kind == DeclKind::Def) {
      schemes.reserve(count);
      for (std::size_t index = 0; index < count; ++index)
        schemes.push_back(analysis.schemeOf(index));
    }
    std::vector<CheckResult> results(count);
    for (std::size_t index = 0; index < count; ++index) {
      results[index] = resultOf(group.typings[index]);
    }
    const auto trace =
        analysis.solver.isEmpty(analysis.findings) ? nullptr : locate(group, results);
    noteUnusedFlows(group, analysis, schemes, results);

    // All is decided before anything is published, since that frees the meanings in `group`.
    std::vector<MeaningPtr> meanings(schemes.size());
    for (std::size_t index = 0; index < schemes.size(); ++index) {
      if (group.names[index].usesTooLarge()) {
        meanings[index] = tooLarge();
      } else if (!results[index].unknown.empty()) {
        meanings[index] = brokenMeaning(DeclKind::Def);
      } else {
        meanings[index] = meaningWith(DeclKind::Def, std::move(schemes[index]));
      }
    }
    for (std::uint32_t index = 0; index < count; ++index) {
      const DeclId member = group.members[index];
      conclude(member, std::move(results[index]),
               meanings.empty() ? nullptr : std::move(meanings[index]));
      file_.decls[member].trace = trace;
      file_.decls[member].member = index;
    }
  }

  /// Analyses again with tracing, to learn where each error goes.
  std::shared_ptr<const Trace> locate(const TypedGroup& group, std::vector<CheckResult>& results) {
    Analysis traced(database_.catalogue, *group.shapes, group.typings,
                    group.completed({.isTracing = true}));
    traced.analyseDeclarations();
    if (traced.solver.isEmpty(traced.findings)) throw std::logic_error("tracing lost an error");
    traced.solver.forEachFact(traced.findings, [&](const Solver::Fact& fact) {
      results[traced.ownerOf(fact.item)].findings.push_back({fact.item, fact.trails});
    });
    return group.traceFrom(traced);
  }

  static void noteUnusedFlows(const TypedGroup& group, Analysis& analysis,
                              std::span<const Scheme> schemes, std::vector<CheckResult>& results) {
    const auto isMigration = [](const Finding& each) {
      return each.item.kind == Item::Kind::Migrates;
    };
    std::vector<GroupExprId> flows;
    std::vector<bool> hasErrors(results.size());
    for (std::size_t index = 0; index < results.size(); ++index) {
      const CheckResult& result = results[index];
      hasErrors[index] = !std::all_of(result.findings.begin(), result.findings.end(), isMigration);
      // What a broken declaration would have needed is not known.
      if (!result.unknown.empty() || group.names[index].usesBroken()) return;
      if (hasErrors[index] || !result.errors.empty()) continue;
      const std::vector<Expr>& exprs = group.typings[index].decl().exprs;
      for (ExprId id = 0; id < exprs.size(); ++id) {
        if (exprs[id].kind == ExprKind::Flow) flows.push_back(group.typings[index].firstSite + id);
      }
    }
    for (const GroupExprId site : findUnusedFlows(analysis, schemes, flows, hasErrors)) {
      const std::uint32_t member = memberAt(group.typings, site);
      results[member].unusedFlows.push_back(site - group.typings[member].firstSite);
    }
  }

  Database& database_;
  FileState& file_;
  Lattice& lattice_;
};

}  // namespace

bool Database::checkStale(FileState& file, const StopRequested& stop) {
  constexpr std::size_t kChecksBetweenPolls = 16;
  std::size_t checks = 0;
  const auto mustStop = [&] { return checks++ % kChecksBetweenPolls == 0 && stop && stop(); };

  DeclChecker checker(*this, file);
  using Task = std::tuple<Stage, std::uint32_t, DeclId>;
  std::vector<Task> heap;
  DeclId current = kNone;
  const auto keepForLater = [&] {
    for (const Task& task : heap) file.stale.push_back(std::get<2>(task));
  };
  try {
    while (true) {
      for (const DeclId id : file.stale) {
        if (!file.decls[id].isStale) continue;
        heap.emplace_back(stageOf(file.names.decl(id).kind), checker.rankOf(id), id);
        std::push_heap(heap.begin(), heap.end(), std::greater<>());
      }
      file.stale.clear();
      if (!file.staleFields.empty() && (heap.empty() || std::get<0>(heap[0]) == Stage::Code)) {
        publishFields(file);
        continue;
      }
      if (heap.empty()) break;
      if (mustStop()) {
        keepForLater();
        return false;
      }
      std::pop_heap(heap.begin(), heap.end(), std::greater<>());
      current = std::get<2>(heap.back());
      heap.pop_back();
      if (file.decls[current].isStale) checker.check(current);
    }
    for (; !file.staleBodies.empty(); file.staleBodies.pop_back()) {
      if (mustStop()) return false;
      current = file.staleBodies.back();
      if (std::exchange(file.decls[current].awaitsBodyCheck, false)) checker.checkCode(current);
    }
  } catch (...) {
    // What was not checked must not pass for checked at the next update.
    keepForLater();
    if (current != kNone) file.markStale(current);
    throw;
  }
  return true;
}

const Trace* Database::traceOf(DeclRef decl) {
  FileState& file = *files[decl.file];
  if (file.decls[decl.decl].trace || file.names.decl(decl.decl).broken) {
    return file.decls[decl.decl].trace.get();
  }
  try {
    const TypedGroup group(*this, decl);
    if (group.members.empty()) return nullptr;
    Analysis traced(catalogue, *group.shapes, group.typings, group.completed({.isTracing = true}));
    traced.analyseDeclarations();
    const std::shared_ptr<const Trace> trace = group.traceFrom(traced);
    for (std::uint32_t index = 0; index < group.members.size(); ++index) {
      file.decls[group.members[index]].trace = trace;
      file.decls[group.members[index]].member = index;
    }
  } catch (const TooLarge&) {
    // An empty trace spares the next explanation the same attempt.
    file.decls[decl.decl].trace = std::make_shared<Trace>();
  }
  return file.decls[decl.decl].trace.get();
}

}  // namespace dsec
