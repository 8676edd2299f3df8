// Fixes for `unconfined-flow` and `refused-migration`.

#include <fmt/format.h>

#include "core/ide/effects.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/proposal.h"
#include "core/ide/wording.h"

namespace dsec::ide::fixes {
namespace {

Proposal guardWithTest(const Subject& subject, const Problem::Unconfined& facts) {
  std::vector<ExprId> path = facts.path;
  if (facts.spawn != kNone) path.push_back(subject.decl.children(facts.spawn).front());
  std::vector<ExprId> places = placesAround(subject.decl, path);
  // A test outside a spawn says nothing about its destination.
  std::erase(places, facts.spawn);

  const std::string test =
      fmt::format("allowed {} then", subject.workspace.showPolicy(subject.ref.file, facts.lacking));
  Proposal proposal;
  for (const ExprId place : statementsAmong(subject, places)) {
    proposal.push_back(
        {fmt::format("Guard with {}: it is skipped where that is not allowed", ticked(test)),
         Candidate::Standing::Choice, subject.ref.file, wrap(subject, place, test)});
  }
  return proposal;
}

/// The release that the present domain prevents will then take place, so these weaken security.
std::vector<Proposal> goElsewhere(const Subject& subject, const Problem::Unconfined& facts) {
  constexpr std::size_t kMostDomains = 5;
  const Workspace& workspace = subject.workspace;
  const UseId use =
      facts.spawn == kNone ? subject.decl.domain : subject.decl.exprs[facts.spawn].use;
  std::vector<Proposal> proposals;
  if (domainNamed(workspace, subject.ref, use) != facts.domain) return proposals;
  for (const Symbol domain : workspace.admitting(subject.ref.file, {{.pairs = facts.lacking}})) {
    const std::string name(workspace.nameOf(domain));
    if (workspace.resolve(subject.ref.file, name) != domain) continue;
    proposals.push_back({{fmt::format("Run at {} instead: {}", ticked(name),
                                      wording::releases(workspace.lattice(), facts.lacking)),
                          Candidate::Standing::Weakens,
                          subject.ref.file,
                          {{subject.rangeOf(subject.decl.uses[use].span), name}}}});
    if (proposals.size() == kMostDomains) break;
  }
  return proposals;
}

Proposal widenDomain(const Workspace& workspace, const Problem::Unconfined& facts) {
  const DeclRef domain = facts.domain.owner;
  const Decl& decl = workspace.decl(domain);
  return {{fmt::format("Let {} allow {}: {}", ticked(decl.name()),
                       ticked(workspace.showPolicy(domain.file, facts.lacking)),
                       wording::releases(workspace.lattice(), facts.lacking)),
           Candidate::Standing::Weakens,
           domain.file,
           {extendPolicy(workspace, domain, facts.lacking, "allows", decl.names[0].end)}}};
}

}  // namespace

std::vector<Proposal> proposeFor(const Subject& subject, const Problem::Unconfined& facts) {
  std::vector<Proposal> proposals = goElsewhere(subject, facts);
  proposals.insert(proposals.begin(), guardWithTest(subject, facts));
  proposals.push_back(widenDomain(subject.workspace, facts));
  return proposals;
}

}  // namespace dsec::ide::fixes
