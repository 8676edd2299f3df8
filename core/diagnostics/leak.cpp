#include "core/diagnostics/leak.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/diagnostics/cell_names.h"
#include "core/diagnostics/remedy.h"
#include "core/diagnostics/wording.h"

namespace dsec {
namespace {

/// The read, then each call during which it happens, from the inside out.
std::vector<Moment> callsAroundRead(const Story& source) {
  std::vector<Moment> calls;
  for (const Moment& moment : source.moments) {
    const bool isRead = moment.kind == Step::Kind::Read || moment.kind == Step::Kind::Position;
    if (isRead || moment.kind == Step::Kind::Call) calls.push_back(moment);
  }
  return calls;
}

/// The `spawn` whose own body holds `place`, with no `fun` between; or kNone.
ExprId spawnRunning(Storyteller& teller, Place place) {
  const ExprId body = teller.enclosing(place, {ExprKind::Spawn, ExprKind::Fun});
  return body != kNone && teller.exprOf(Place{place.decl, body}).kind == ExprKind::Spawn ? body
                                                                                         : kNone;
}

std::optional<Symbol> domainCalled(const Workspace& workspace, DeclRef ref, UseId use) {
  const auto symbol = use == kNone ? std::nullopt : workspace.resolve(ref, use);
  return symbol && workspace.decl(symbol->owner).kind == DeclKind::Domain ? symbol : std::nullopt;
}

/// Finds where a `flow` could cover the read, and at which domain that would be.
void placeRead(const Explainer& explainer, TracedLeak& leak) {
  Storyteller& teller = explainer.teller;
  for (const Moment& moment : callsAroundRead(leak.source)) {
    const bool isLocal = moment.decl == explainer.ref;
    if (isLocal) leak.releasable = moment.expr;
    if (const ExprId spawn = spawnRunning(teller, moment.place()); spawn != kNone) {
      if (!isLocal) leak.releasable = kNone;
      leak.facts.domain = domainCalled(explainer.workspace, moment.decl,
                                       teller.exprOf(Place{moment.decl, spawn}).use);
      return;
    }
  }
  if (leak.releasable == kNone) return;
  const Decl& decl = explainer.decl();
  const ExprId spawn = teller.enclosing({explainer.ref, leak.releasable}, {ExprKind::Spawn});
  leak.facts.domain = domainCalled(explainer.workspace, explainer.ref,
                                   spawn != kNone ? decl.exprs[spawn].use : decl.domain);
}

/// Nothing where the text does not show why `flow` misses the read.
std::optional<TracedLeak::Miss> missOf(Storyteller& teller, const Story& source, Place flow) {
  const Span scope = teller.exprOf(flow).span;
  bool isInSpawn = false;
  for (const Moment& moment : callsAroundRead(source)) {
    const bool isInside = moment.decl == flow.decl && scope.contains(teller.exprOf(moment).span);
    if (!isInside) {
      isInSpawn = isInSpawn || spawnRunning(teller, moment.place()) != kNone;
      continue;
    }
    if (isInSpawn) return TracedLeak::Miss::ReadInSpawn;
    const auto isBetween = [&](ExprKind kind) {
      const ExprId body = teller.enclosing(moment.place(), {kind});
      return body != kNone && scope.contains(teller.exprOf(Place{flow.decl, body}).span);
    };
    if (isBetween(ExprKind::Spawn)) return TracedLeak::Miss::ReadInSpawn;
    if (isBetween(ExprKind::Fun)) return TracedLeak::Miss::ReadInFunction;
    return std::nullopt;
  }
  return source.startsWithCall() && source.isAbridged
             ? std::nullopt
             : std::optional(TracedLeak::Miss::ReadOutside);
}

/// Looks along the path for a `flow` that would have permitted the leak, had it covered the read.
void findIdleFlow(const Explainer& explainer, TracedLeak& leak) {
  Lattice& lattice = explainer.lattice();
  Storyteller& teller = explainer.teller;
  Problem::Leak& facts = leak.facts;
  std::vector<Place> path;
  if (leak.mark != kNone) path.push_back({explainer.ref, leak.mark});
  for (const Story* story : {&leak.sink, &leak.source}) {
    for (const Moment& moment : story->moments) {
      if (moment.kind != Step::Kind::Cell) path.push_back(moment.place());
    }
  }
  for (Place place : path) {
    while ((place.expr = teller.enclosing(place, {ExprKind::Flow})) != kNone) {
      const auto policy = teller.flows().policyAt(place);
      if (!policy) continue;
      const LevelId readers = lattice.readers(lattice.unite(facts.inForce, *policy), facts.read);
      if (!lattice.flowsTo(readers, facts.written)) continue;
      const auto miss = missOf(teller, leak.source, place);
      if (!miss) continue;
      const bool isNeeded =
          miss == TracedLeak::Miss::ReadOutside && teller.flows().releasesARead(place);
      // Then it was hardly meant for a secret that is far away, or that only delays it.
      if (isNeeded && (place.decl != explainer.ref || facts.kind == LeakKind::Termination))
        continue;
      facts.idleFlow = place;
      leak.miss = *miss;
      leak.isIdleFlowNeeded = isNeeded;
      return;
    }
  }
}

void findDelay(const Explainer& explainer, TracedLeak& leak) {
  if (leak.wait != nullptr) leak.facts.delayAt = leak.wait->place();
  std::vector<ExprId>& calls = leak.facts.delayPath;
  bool isAfterWait = leak.wait == nullptr;
  for (const Moment& moment : leak.source.moments) {
    if (&moment == leak.guard) break;
    isAfterWait = isAfterWait || &moment == leak.wait;
    if (!isAfterWait || !moment.isCall() || moment.decl != explainer.ref) continue;
    const ExprId call = explainer.teller.wholeCallOf(moment.place());
    if (explainer.decl().exprs[call].kind == ExprKind::Apply &&
        std::find(calls.begin(), calls.end(), call) == calls.end()) {
      calls.push_back(call);
    }
  }
}

LeakKind kindOfLeak(const TracedLeak& leak, const Item& item) {
  if (item.isTiming) return LeakKind::Termination;
  if (leak.isIntoSpawn()) return LeakKind::Migration;
  if (leak.guard != nullptr) return kindOf(leak.guard->demand);
  if (leak.isOfHiddenCaller()) return LeakKind::Position;
  return item.isDirect ? LeakKind::Direct : LeakKind::Control;
}

std::string nameOfTarget(const Explainer& explainer, const TracedLeak& leak) {
  const Storyteller& teller = explainer.teller;
  const Story& sink = leak.sink;
  if (leak.isIntoSpawn()) {
    const Moment& spawn = sink.moments[0];
    return "the `spawn` at " +
           ticked(explainer.workspace.decl(spawn.decl).nameOf(teller.exprOf(spawn).use));
  }
  if (std::string name = explainer.cellName(sink); !name.empty()) return name;
  if (const Place call = sink.start(); call.expr != kNone && sink.startsWithCall()) {
    return fmt::format("what {} writes", nameOfCallee(explainer.workspace, call));
  }
  const bool isNew =
      sink.startsWith(Step::Kind::Write) && teller.exprOf(sink.moments[0]).kind == ExprKind::Ref;
  return fmt::format("a {}cell of level {}", isNew ? "new " : "",
                     ticked(explainer.levelText(leak.facts.written)));
}

}  // namespace

TracedLeak::TracedLeak(const Explainer& explainer, const Finding& finding)
    : source(explainer.tell(finding.trails.source)),
      sink(explainer.tell(finding.trails.sink)),
      mark(markOfLeak(explainer, finding)),
      guard(source.find(Step::Kind::Guard)),
      wait(source.find(Step::Kind::Wait)),
      facts{
          .read = finding.item.source.id(),
          .inForce = finding.item.inForce,
          .written = finding.item.sink.id(),
          .readAt = source.start(),
          .readName = nameOfCell(explainer.workspace, source, explainer.ref, &explainer.consulted),
          .writeAt = sink.start(),
          .readPath = explainer.localPath(source),
          .writePath = explainer.localPath(sink),
          .readVar = explainer.cellVar(source),
          .writtenVar = explainer.cellVar(sink)} {
  const Workspace& workspace = explainer.workspace;
  facts.kind = kindOfLeak(*this, finding.item);
  if (guard != nullptr && guard->decl == explainer.ref) facts.guard = guard->expr;
  placeRead(explainer, *this);
  if (isOfHiddenCaller()) {
    facts.writeAt = {};
  } else {
    findIdleFlow(explainer, *this);
  }
  if (facts.kind == LeakKind::Termination) findDelay(explainer, *this);
  facts.remedy = remedyFor(workspace, explainer.ref.file, facts);
  readers = explainer.lattice().readers(facts.inForce, facts.read);
  secret = nameOfSecret(workspace, explainer.ref.file, facts);
  target = nameOfTarget(explainer, *this);
}

bool TracedLeak::isOfHiddenCaller() const {
  return guard == nullptr && !source.isAbridged && source.find(Step::Kind::Read) == nullptr &&
         sink.find(Step::Kind::Write) == nullptr && !isIntoSpawn();
}

ExprId markOfLeak(const Explainer& explainer, const Finding& finding) {
  const ExprId write = explainer.exprAt(finding.item.site);
  if (finding.item.isDirect || finding.item.isTiming) return write;
  // Where a secret chooses between functions, each of them is fine, and what leaks is
  // the call or the `spawn`.
  const Story& source = explainer.tell(finding.trails.source);
  const Moment* guard = source.find(Step::Kind::Guard);
  const Demand rule = guard == nullptr ? Demand::None : guard->demand;
  if (rule != Demand::ApplyFunction && rule != Demand::SpawnCode) return write;
  for (const Moment* moment = guard; moment != source.moments.data() + source.moments.size();
       ++moment) {
    if (moment->decl == explainer.ref) return moment->expr;
  }
  return write;
}

}  // namespace dsec
