#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "core/database/signatures.h"
#include "core/database/typed_group.h"
#include "core/security/unused_flows.h"
#include "core/text/phrases.h"

namespace dsec {
namespace {

TypeError limitError(const Decl& decl, std::string_view subject) {
  const bool isMatch = subject == "match";
  return {{.code = DiagnosticCode::LimitExceeded,
           .span = decl.names.empty() ? decl.span : decl.names[0],
           .title = fmt::format("{} in {} is too large to check",
                                isMatch ? "a `match`" : "a type or effect", ticked(decl.name())),
           .help = isMatch ? "split the `match` into smaller ones"
                           : "look for a type, or a choice of `flow`s, that doubles at each step"}};
}

/// Checks the declarations of one file, each after those that it depends on.
class DeclChecker {
 public:
  DeclChecker(Database& database, FileState& file)
      : database_(database), file_(file), lattice_(database.catalogue.lattice) {}

  [[nodiscard]] std::uint32_t rankOf(DeclId id) const {
    const auto declared = file_.names.declaredBy(id);
    if (file_.names.decl(id).kind == DeclKind::Principal) return 0;
    const bool isRanked = declared.size() == 1 && file_.names[declared[0]].definers.size() == 1;
    return isRanked ? file_.order.rankOf(declared[0]) : kNone;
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
      default: record(id, {});
    }
  }

  void checkCode(DeclId id) {
    if (file_.names.decl(id).broken) return conclude(id, {}, brokenMeaning(DeclKind::Def));
    try {
      TypedGroup group(database_, {file_.id, id});
      if (!group.members.empty()) checkEffects(group);
      for (TypedGroup::Rejected& each : group.rejected) {
        conclude(each.decl, std::move(each.result), brokenMeaning(DeclKind::Def));
      }
      requireSoundSize(id);
      for (const TypedGroup::Rejected& each : group.rejected) settle(each.decl);
      for (const DeclId member : group.members) settle(member);
    } catch (const TooLarge& excess) {
      const std::vector<DeclId> members = groupOf(file_, id);
      for (const DeclId member : members) {
        CheckResult result;
        if (member == members[0])
          result.errors = {limitError(file_.names.decl(member), excess.what())};
        conclude(member, std::move(result), tooLarge());
      }
      for (const DeclId member : members) settle(member);
    }
  }

 private:
  static MeaningPtr tooLarge() {
    return std::make_shared<Meaning>(Meaning{DeclKind::Def, Meaning::State::TooLarge});
  }

  void requireSoundSize(DeclId id) const {
    const auto declared = file_.names.declaredBy(id);
    if (file_.names.decl(id).kind != DeclKind::Var || declared.empty()) return;
    const MeaningPtr& own = file_.names[declared[0]].own;
    if (own && own->state == Meaning::State::TooLarge) throw TooLarge("type");
  }

  /// The members of a group use each other, but what they publish is no news to them.
  void settle(DeclId id) { file_.decls[id].isStale = false; }

  void record(DeclId id, CheckResult result) {
    ++database_.checkCount;
    file_.decls[id].trace = nullptr;
    if (result.isClean() && file_.names.decl(id).diagnostics.empty()) {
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
      if (member != cycle[0]) others.push_back(ticked(file_.names.decl(member).name()));
    }
    for (const DeclId member : cycle) {
      CheckResult result{resolveIn(file_, member, lattice_).unknown()};
      if (member == cycle[0]) result.errors = {cycleError(file_.names.decl(member), others)};
      record(member, std::move(result));
      settle(member);
    }
  }

  void checkEffects(TypedGroup& group) {
    const std::size_t count = group.members.size();
    Analysis analysis(database_.catalogue, *group.shapes, group.typings,
                      {.weakened = database_.options.weakened});
    analysis.analyseDeclarations();
    std::vector<Scheme> schemes;
    if (group.typings[0].decl().kind == DeclKind::Def) {
      schemes.reserve(count);
      for (std::size_t index = 0; index < count; ++index)
        schemes.push_back(analysis.schemeOf(index));
    }
    std::vector<CheckResult> results(count);
    for (std::size_t index = 0; index < count; ++index) {
      results[index] = {group.names[index].unknown(), std::move(group.typings[index].errors)};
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
                    {.isTracing = true, .weakened = database_.options.weakened});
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
  using Task = std::pair<std::uint32_t, DeclId>;
  std::vector<Task> heap;
  DeclId current = kNone;
  const auto keepForLater = [&] {
    for (const Task& task : heap) file.stale.push_back(task.second);
  };
  try {
    while (!file.stale.empty() || !heap.empty()) {
      for (const DeclId id : file.stale) {
        if (!file.decls[id].isStale) continue;
        heap.emplace_back(checker.rankOf(id), id);
        std::push_heap(heap.begin(), heap.end(), std::greater<>());
      }
      file.stale.clear();
      if (heap.empty()) break;
      if (mustStop()) {
        keepForLater();
        return false;
      }
      std::pop_heap(heap.begin(), heap.end(), std::greater<>());
      current = heap.back().second;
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
    Analysis traced(catalogue, *group.shapes, group.typings,
                    {.isTracing = true, .weakened = options.weakened});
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
