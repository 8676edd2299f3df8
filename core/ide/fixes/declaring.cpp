// Fixes for `illegal-flow` and `missing-flow`.

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/proposal.h"
#include "core/ide/header_end.h"
#include "core/ide/wording.h"

namespace dsec::ide::fixes {
namespace {

using Leaks = std::vector<Problem::Leak>;

PolicyId unitedRemedies(Lattice& lattice, const Leaks& leaks) {
  PolicyId policy = kNoPolicy;
  for (const Problem::Leak& leak : leaks) policy = lattice.unite(policy, leak.remedy);
  return policy;
}

LevelId newReadersOf(Lattice& lattice, const Problem::Leak& leak) {
  return lattice.newReaders(lattice.readers(leak.inForce, leak.read), leak.written);
}

/// Any one reader can release a secret, and a domain may allow that of one but not of another.
std::vector<PolicyId> remediesFor(Lattice& lattice, const Leaks& leaks) {
  constexpr std::size_t kMostRemedies = 4;
  const auto isHopeless = [](const Problem::Leak& leak) { return leak.remedy == kNoPolicy; };
  if (std::any_of(leaks.begin(), leaks.end(), isHopeless)) return {};
  std::vector<PolicyId> policies{unitedRemedies(lattice, leaks)};
  const PolicyId forOthers = unitedRemedies(lattice, {leaks.begin() + 1, leaks.end()});
  for (const PrincipalId reader : lattice.membersByName(leaks[0].read)) {
    if (policies.size() == kMostRemedies) break;
    std::vector<FlowPair> pairs;
    for (const PrincipalId learner : lattice.membersOf(newReadersOf(lattice, leaks[0]))) {
      pairs.push_back({reader, learner});
    }
    const PolicyId policy = lattice.unite(lattice.policy(std::move(pairs)), forOthers);
    if (std::count(policies.begin(), policies.end(), policy) == 0) policies.push_back(policy);
  }
  return policies;
}

/// A `flow` around the narrowest place that will do, under a test if no plain one is admitted.
Proposal declareAround(const Subject& subject, std::span<const ExprId> path,
                       const std::vector<PolicyId>& policies, Candidate::Standing standing) {
  const std::vector<ExprId> places = placesAround(subject.decl, path);
  const std::vector<ExprId> statements = statementsAmong(subject, places);
  Proposal proposal;
  for (const bool isGuarded : {false, true}) {
    for (const PolicyId policy : policies) {
      const std::string name = subject.workspace.showPolicy(subject.ref.file, policy);
      const std::string title = fmt::format("Declare {}{}", ticked("flow " + name),
                                            isGuarded ? ", only where it is allowed" : "");
      const std::string test = isGuarded ? fmt::format("allowed {} then ", name) : "";
      for (const ExprId place : isGuarded ? statements : places) {
        proposal.push_back({title, standing, subject.ref.file,
                            wrap(subject, place, fmt::format("{}flow {} in", test, name))});
      }
    }
  }
  return proposal;
}

Proposal requireOfCallers(const Subject& subject, const std::vector<PolicyId>& policies,
                          Candidate::Standing standing) {
  Proposal proposal;
  const std::optional<std::uint32_t> headerEnd = endOfHeader(subject.decl);
  if (subject.decl.kind != DeclKind::Def || !headerEnd) return proposal;
  for (const PolicyId policy : policies) {
    const std::string name = subject.workspace.showPolicy(subject.ref.file, policy);
    proposal.push_back(
        {fmt::format("Add {} to {}", ticked("requires " + name), ticked(subject.decl.name())),
         standing,
         subject.ref.file,
         {extendPolicy(subject.workspace, subject.ref, policy, "requires", *headerEnd)}});
  }
  return proposal;
}

LevelId commonReaders(Lattice& lattice, LevelId left, LevelId right) {
  if (left == kPublic || right == kPublic) return left == kPublic ? right : left;
  const auto first = lattice.membersOf(left);
  const auto second = lattice.membersOf(right);
  std::vector<PrincipalId> both;
  std::set_intersection(first.begin(), first.end(), second.begin(), second.end(),
                        std::back_inserter(both));
  return lattice.level(std::move(both));
}

/// Where the level of what is written stands, or would stand.
struct WrittenLevel {
  DeclRef owner;
  Span span;
  std::string what;
};

std::optional<WrittenLevel> writtenLevelOf(const Subject& subject, const Problem::Leak& leak) {
  if (leak.writtenVar) {
    const Decl& var = subject.workspace.decl(leak.writtenVar->owner);
    if (var.level == kNone) return std::nullopt;
    return {{leak.writtenVar->owner, var.levels[var.level].span, ticked(var.name())}};
  }
  const Position marked = subject.problem.diagnostic.location.range.start;
  const std::uint32_t offset = subject.workspace.source(subject.ref.file).placeAt(marked).offset;
  for (const Expr& expr : subject.decl.exprs) {
    if (expr.head.begin != offset) continue;
    if (expr.kind != ExprKind::Ref && expr.kind != ExprKind::Spawn) continue;
    const Span span = expr.level == kNone ? Span{expr.head.end, expr.head.end}
                                          : subject.decl.levels[expr.level].span;
    return {{subject.ref, span, expr.kind == ExprKind::Ref ? "the new cell" : "the new thread"}};
  }
  return std::nullopt;
}

Proposal raiseWrittenLevel(const Subject& subject, const Leaks& leaks) {
  const std::optional<WrittenLevel> place = writtenLevelOf(subject, leaks[0]);
  if (!place) return {};
  const Workspace& workspace = subject.workspace;
  Lattice& lattice = workspace.lattice();
  LevelId entitled = kPublic;
  for (const Problem::Leak& leak : leaks) {
    entitled = commonReaders(lattice, entitled, lattice.readers(leak.inForce, leak.read));
  }

  Proposal proposal;
  const auto propose = [&](LevelId level, Candidate::Standing standing, std::string_view outcome) {
    const std::string name = workspace.showLevel(place->owner.file, level);
    proposal.push_back({fmt::format("Raise {} to level {}: {}", place->what, ticked(name), outcome),
                        standing,
                        place->owner.file,
                        {{workspace.locate(place->owner, place->span).range,
                          (place->span.size() == 0 ? " @ " : "") + name}}});
  };
  const LevelId kept = commonReaders(lattice, entitled, leaks[0].written);
  // A cell that nobody may read is of little use, so the secret's own readers come first.
  if (kept == kNobody && entitled != kNobody) {
    propose(entitled, Candidate::Standing::Weakens,
            fmt::format("{} may learn about it, instead of {}", wording::readers(lattice, entitled),
                        wording::readers(lattice, leaks[0].written)));
  }
  propose(kept, Candidate::Standing::Choice,
          fmt::format("{}{} can see it", kept == kNobody ? "" : "only ",
                      wording::readers(lattice, kept)));
  return proposal;
}

std::string nameOfSecret(const Workspace& workspace, const Diagnostic& diagnostic,
                         const Problem::Leak& leak) {
  // The checker has traced the secret to its name, with which the title starts.
  const std::size_t end = diagnostic.title.find(" leaks ");
  if (end != std::string::npos) return diagnostic.title.substr(0, end);
  return "data of level " + ticked(workspace.showLevel(diagnostic.location.file, leak.read));
}

}  // namespace

std::vector<Proposal> proposeForLeak(const Subject& subject, const Leaks& leaks) {
  const std::vector<PolicyId> policies = remediesFor(subject.workspace.lattice(), leaks);
  return {declareAround(subject, leaks[0].readPath, policies, Candidate::Standing::Releases),
          requireOfCallers(subject, policies, Candidate::Standing::Releases),
          raiseWrittenLevel(subject, leaks)};
}

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::MissingFlow& facts) {
  std::vector<Proposal> proposals{
      declareAround(subject, {&facts.call, 1}, {facts.required}, Candidate::Standing::Weakens),
      requireOfCallers(subject, {facts.required}, Candidate::Standing::Weakens)};
  const std::string outcome = ": " + wording::releases(subject.workspace.lattice(), facts.required);
  for (Proposal& proposal : proposals) {
    for (Candidate& candidate : proposal) candidate.title += outcome;
  }
  return proposals;
}

Candidate probeForLeaks(const Subject& subject, const Leaks& leaks) {
  Candidate probe{.file = subject.ref.file};
  const std::vector<ExprId>& path = leaks[0].readPath;
  if (path.empty()) return probe;
  const std::vector<ExprId> places = placesAround(subject.decl, {&path.back(), 1});
  const PolicyId policy = unitedRemedies(subject.workspace.lattice(), leaks);
  if (places.empty() || policy == kNoPolicy) return probe;
  probe.edits = wrap(subject, places.back(),
                     fmt::format("flow {} in", subject.workspace.showPolicy(probe.file, policy)));
  return probe;
}

Disclosure disclosureOf(const Workspace& workspace, const Diagnostic& diagnostic,
                        const Problem::Leak& leak) {
  Lattice& lattice = workspace.lattice();
  return {wording::readers(lattice, newReadersOf(lattice, leak)),
          nameOfSecret(workspace, diagnostic, leak)};
}

}  // namespace dsec::ide::fixes
