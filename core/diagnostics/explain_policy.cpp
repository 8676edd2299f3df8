// The messages about policies that are not in force or not allowed, and bounds that are exceeded.

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/delays.h"
#include "core/diagnostics/explainer.h"
#include "core/text/phrases.h"

namespace dsec {
namespace {

/// "`Release`, that is `{admin < public}`", or the pairs alone where they have no name.
std::string withPairs(const Explainer& explainer, PolicyId policy) {
  const std::string name = explainer.policyText(policy);
  const std::string pairs = explainer.lattice().showPolicy(policy);
  return name == pairs ? ticked(pairs) : fmt::format("{} ({})", ticked(name), ticked(pairs));
}

/// The item that a bound lacks, and what the function does to need it.
std::pair<std::string, std::string> excessOf(const Explainer& explainer, const Finding& finding) {
  const Item& item = finding.item;
  const bool isWrite = item.kind == Item::Kind::Write;
  const Story& story = explainer.tell(isWrite ? finding.trails.sink : finding.trails.source);
  if (item.kind == Item::Kind::Requires || item.kind == Item::Kind::Declares) {
    const std::string word = item.kind == Item::Kind::Requires ? "requires " : "declares ";
    const std::string policy = explainer.policyText(item.pairs);
    return {word + policy, word + ticked(policy)};
  }
  if (item.source.kind() == Atom::Kind::Position) return {"position public", "uses `allowed`"};
  const std::string level = explainer.levelText((isWrite ? item.sink : item.source).id());
  if (item.source.kind() == Atom::Kind::BoundPosition) {
    return {"position " + level, "may use `allowed` as a thread of level " + ticked(level)};
  }
  std::string cell = explainer.cellName(story);
  if (cell.empty()) cell = "level " + ticked(level);
  if (isWrite) {
    const bool spawns = !story.moments.empty() && story.moments[0].kind == Step::Kind::Spawn;
    return {"writes " + level,
            spawns ? "starts a thread of level " + ticked(level) : "writes " + cell};
  }
  if (item.kind == Item::Kind::Read) return {"reads " + level, "reads " + cell};
  return {"termination " + level, "takes time that depends on " + cell};
}

std::string permissionsOf(const Explainer& explainer, const Bound& bound) {
  std::vector<std::string> items;
  const auto add = [&](const char* word, const std::vector<LevelId>& levels) {
    for (const LevelId level : levels) items.push_back(ticked(word + explainer.levelText(level)));
  };
  add("reads ", bound.reads);
  add("termination ", bound.termination);
  add("writes ", bound.writes);
  add("position ", bound.position);
  if (bound.required != kNoPolicy)
    items.push_back(ticked("requires " + explainer.policyText(bound.required)));
  if (bound.declares != kNoPolicy)
    items.push_back(ticked("declares " + explainer.policyText(bound.declares)));
  return items.empty() ? "no effects" : "only " + listed(items);
}

void relateOrigin(const Explainer& explainer, Diagnostic& words, const Story& story,
                  std::string message) {
  if (!story.moments.empty() && !story.moments[0].isPassage()) {
    Explainer::relate(words, explainer.teller.locate(story.moments[0]), std::move(message),
                      RelatedRole::Origin);
  }
}

}  // namespace

Problem explainMissingFlow(const Explainer& explainer, std::span<const Finding* const> findings) {
  Lattice& lattice = explainer.lattice();
  PolicyId required = kNoPolicy;
  for (const Finding* each : findings) required = lattice.unite(required, each->item.pairs);
  const Item& item = findings[0]->item;
  const Story& story = explainer.tell(findings[0]->trails.source);
  const Moment* origin = story.find(Step::Kind::Requires);
  const ExprId call = explainer.exprAt(item.site);
  const std::string policy = explainer.policyText(required);

  Diagnostic words{.code = DiagnosticCode::MissingFlow, .location = explainer.mark(call)};
  if (call != kNone)
    words.location = explainer.workspace.locate(explainer.ref, explainer.decl().exprs[call].span);
  words.title = fmt::format(
      "{} requires {}, which is not in force",
      origin != nullptr ? ticked(explainer.workspace.decl(origin->decl).name()) : "this function",
      ticked(policy));
  words.label =
      item.inForce == kNoPolicy
          ? "called with no `flow` in force"
          : fmt::format("called under {}, which lacks {}",
                        ticked(explainer.policyText(item.inForce)),
                        ticked(lattice.showPolicy(lattice.uncovered(item.inForce, required))));
  relateOrigin(explainer, words, story, "required here");
  explainer.relateCalls(words, story, "leads to it", RelatedRole::Passage);
  words.help = fmt::format("put {} before the call", ticked("flow " + policy + " in"));
  const ExprId spawn =
      call == kNone ? kNone : explainer.teller.enclosing({explainer.ref, call}, {ExprKind::Spawn});
  if (spawn != kNone) {
    words.help += ", inside the `spawn`";
  } else if (explainer.decl().kind == DeclKind::Def) {
    words.help += fmt::format(", or leave that to the callers of {} with {}",
                              ticked(explainer.decl().name()), ticked("requires " + policy));
  }
  // Where the function is passed on, it is the call that receives it that needs the `flow`.
  ExprId around = call;
  if (call != kNone && explainer.decl().exprs[call].kind != ExprKind::Apply) {
    const std::vector<ExprId> path = explainer.localPath(story);
    if (!path.empty()) around = path[0];
  }
  return {std::move(words), explainer.ref, Problem::MissingFlow{required, around}};
}

Problem explainExcess(const Explainer& explainer, std::span<const Finding* const> findings) {
  constexpr std::size_t kMostExcessesTold = 6;
  const ExprId value = explainer.exprAt(findings[0]->item.valueSite);
  Diagnostic words{.code = DiagnosticCode::EffectMismatch, .location = explainer.mark(value)};
  if (value != kNone) {
    const Expr& expr = explainer.decl().exprs[value];
    words.location = explainer.workspace.locate(explainer.ref, expr.span);
    if (words.location.range.start.line != words.location.range.end.line &&
        expr.kind == ExprKind::Fun) {
      words.location = explainer.workspace.locate(explainer.ref, expr.head);
    }
  }
  const BoundId bound = findings[0]->item.bound;
  std::vector<std::string> lacking;
  constexpr const char* kDoLess = "make the function do less";
  const char* less = kDoLess;
  std::vector<const Finding*> ordered(findings.begin(), findings.end());
  std::stable_partition(ordered.begin(), ordered.end(),
                        [](const Finding* each) { return each->item.kind == Item::Kind::Write; });
  for (const Finding* each : ordered) {
    const Item& item = each->item;
    // `termination` permits the read as well.
    const bool isCovered =
        item.kind == Item::Kind::Read &&
        std::any_of(findings.begin(), findings.end(), [&](auto other) {
          return other->item.kind == Item::Kind::Wait && other->item.source == item.source;
        });
    if (item.bound != bound || isCovered) continue;
    const auto [needed, deed] = excessOf(explainer, *each);
    if (std::count(lacking.begin(), lacking.end(), ticked(needed)) > 0) continue;
    lacking.push_back(ticked(needed));
    const Story& story =
        explainer.tell(item.kind == Item::Kind::Write ? each->trails.sink : each->trails.source);
    relateOrigin(explainer, words, story, "it " + deed + " here");
    if (lacking.size() == 1) {
      words.title = "a function exceeds its bound: it " + deed;
      explainer.relateCalls(words, story, "leads there", RelatedRole::Passage);
    }
    if (const Moment* wait = story.find(Step::Kind::Wait); item.kind == Item::Kind::Wait && wait) {
      Explainer::relate(words, explainer.teller.locate(*wait),
                        describeDelay(explainer, wait->place()), RelatedRole::Test);
      if (endingOf(explainer.workspace, wait->place()) == Ending::Sure) {
        less = "make the test one step with `atomic (…)`";
      }
    }
    if (lacking.size() == kMostExcessesTold) break;
  }
  if (lacking.size() > 1) less = kDoLess;
  words.label = "the written arrow permits " +
                permissionsOf(explainer, explainer.workspace.database().catalogue.boundAt(bound));
  words.help = fmt::format("{}, or add {} to that arrow's `-[…]->`", less, listed(lacking));
  return {std::move(words), explainer.ref, {}};
}

Problem explainRefusal(const Explainer& explainer, std::span<const Finding* const> findings,
                       DiagnosticCode code) {
  const Workspace& workspace = explainer.workspace;
  Lattice& lattice = explainer.lattice();
  const Item& item = findings[0]->item;
  const Domain& domain = workspace.database().catalogue.domainAt(item.elsewhere.domain);
  Declassification effect;
  for (const Finding* each : findings) {
    if (each->item.elsewhere.domain != item.elsewhere.domain) continue;
    effect.push_back({each->item.pairs, each->item.tested});
  }
  const Story& flow = explainer.tell(findings[0]->trails.source);
  const Story& spawn = explainer.tell(findings[0]->trails.sink);
  const bool migrates = item.elsewhere.origin != kThreadStart;
  Problem::Unconfined facts{.lacking = lattice.lacking(domain.allows, effect),
                            .domain = workspace.resolve(domain.file, domain.name).value(),
                            .flowAt = flow.moments.empty() ? Place() : flow.moments[0].place(),
                            .path = explainer.localPath(flow)};
  const Moment* start = migrates ? spawn.find(Step::Kind::Spawn) : nullptr;
  if (start != nullptr && start->decl == explainer.ref) facts.spawn = start->expr;

  const std::string name = ticked(domain.name);
  const std::string policy = explainer.policyText(facts.lacking);
  const ExprId mark =
      explainer.exprAt(code == DiagnosticCode::RefusedMigration ? item.spawnSite : item.site);
  const ExprKind marked = mark == kNone ? ExprKind::Error : explainer.decl().exprs[mark].kind;
  Diagnostic words{.code = code, .location = explainer.mark(mark)};
  if (code == DiagnosticCode::RefusedMigration) {
    words.title = fmt::format("domain {} may refuse this migration", name);
    words.label = fmt::format("{} may declare {}",
                              marked == ExprKind::Spawn ? "its code" : "this spawns code that",
                              withPairs(explainer, facts.lacking));
    words.notes.emplace_back("a refusal blocks the thread that attempts the `spawn`, for good");
  } else {
    words.title =
        fmt::format("domain {} does not allow {}", name, withPairs(explainer, facts.lacking));
    words.label = marked == ExprKind::Flow
                      ? "this runs at " + name
                      : fmt::format("this may declare {} at {}", ticked(policy), name);
  }

  relateOrigin(explainer, words, flow, "declared here");
  explainer.relateCalls(words, flow, "leads to the `flow`", RelatedRole::Passage);
  if (start != nullptr) {
    Explainer::relate(words, explainer.teller.locate(*start), "this sends the code to " + name,
                      RelatedRole::Passage);
  } else if (!migrates && explainer.decl().domain != kNone) {
    const Span use = explainer.decl().uses[explainer.decl().domain].span;
    Explainer::relate(words, workspace.locate(explainer.ref, use), "the thread runs here",
                      RelatedRole::Context);
  }
  const Decl& site = workspace.decl(facts.domain.owner);
  const Span allows = site.policy == kNone ? site.names[0] : site.policies[site.policy].span;
  std::string says = "allows only " + ticked(lattice.showPolicy(domain.allows));
  if (domain.allows == kNoPolicy) says = "allows no declassification";
  if (!domain.isKnown) says = "has no `allows`, so under the `static` mechanism it allows nothing";
  Explainer::relate(words, workspace.locate(facts.domain.owner, allows), name + " " + says,
                    RelatedRole::Context);

  std::vector<std::string> others;
  for (const Symbol other : workspace.admitting(explainer.ref.file, effect)) {
    others.push_back(ticked(workspace.nameOf(other)));
  }
  if (!others.empty()) words.help = "run it at " + listed(others, "or") + "; or ";
  words.help += fmt::format("{} with {}{}; or, if its owner agrees, add it to what {} allows",
                            domain.isKnown ? "skip it there" : "ask first",
                            ticked("allowed " + policy + " then"),
                            migrates ? " inside the `spawn`" : "", name);
  return {std::move(words), explainer.ref, std::move(facts)};
}

}  // namespace dsec
