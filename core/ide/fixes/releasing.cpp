#include "core/ide/fixes/releasing.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/editing.h"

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

}  // namespace

std::optional<Release> releaseFor(const Subject& subject) {
  Lattice& lattice = subject.workspace.lattice();
  if (const auto* missing = subject.factsOf<Problem::MissingFlow>()) {
    return Release{{missing->required},
                   {missing->call},
                   Candidate::Standing::Weakens,
                   ": " + showReleases(lattice, missing->required)};
  }
  if (subject.leaks.empty()) return std::nullopt;
  return Release{remediesFor(lattice, subject.leaks), subject.leaks[0].readPath,
                 Candidate::Standing::Releases, ""};
}

Candidate probeForLeaks(const Subject& subject) {
  const Leaks& leaks = subject.leaks;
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

Disclosure disclosureOf(const Workspace& workspace, FileId file, const Problem::Leak& leak) {
  Lattice& lattice = workspace.lattice();
  return {showReaders(lattice, newReadersOf(lattice, leak)), nameOfSecret(workspace, file, leak)};
}

}  // namespace dsec::ide::fixes
