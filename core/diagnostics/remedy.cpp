#include "core/diagnostics/remedy.h"

#include <algorithm>
#include <tuple>

#include "core/database/database.h"

namespace dsec {
namespace {

PolicyId fewestPairs(Lattice& lattice, const Problem::Leak& leak, PolicyId allows) {
  const std::vector<PrincipalId> owners = lattice.membersByName(leak.read);
  const LevelId learners =
      lattice.newReaders(lattice.readers(leak.inForce, leak.read), leak.written);
  std::vector<FlowPair> pairs;
  for (const PrincipalId learner : lattice.membersByName(learners)) {
    const auto admitted = std::find_if(owners.begin(), owners.end(), [&](PrincipalId owner) {
      return allows == kNoPolicy || lattice.flowsTo(lattice.readers(allows, lattice.level({owner})),
                                                    lattice.level({learner}));
    });
    pairs.push_back({admitted == owners.end() ? owners[0] : *admitted, learner});
  }
  return lattice.policy(std::move(pairs));
}

PolicyId remedyWithin(const Workspace& workspace, FileId file, const Problem::Leak& leak,
                      PolicyId allows) {
  Lattice& lattice = workspace.lattice();
  const PolicyId least = fewestPairs(lattice, leak, allows);
  const LevelId needed = lattice.readers(lattice.unite(leak.inForce, least), leak.read);

  PolicyId best = least;
  std::tuple<bool, bool, std::size_t, std::string_view> bestKey{!lattice.covers(allows, least),
                                                                true, 0, ""};
  std::vector<FileId> files = workspace.database()[file].providers;
  files.push_back(file);
  for (const FileId each : files) {
    for (const auto& [policy, names] : workspace.database()[each].index.policies()) {
      if (lattice.readers(lattice.unite(leak.inForce, policy), leak.read) != needed) continue;
      const decltype(bestKey) key{!lattice.covers(allows, policy), false,
                                  lattice.pairsOf(policy).size(), *names.begin()};
      if (key < bestKey && lattice.uncovered(policy, kAllPolicy) != kNoPolicy) {
        bestKey = key;
        best = policy;
      }
    }
  }
  return best;
}

}  // namespace

PolicyId remedyFor(const Workspace& workspace, FileId file, const Problem::Leak& leak) {
  if (leak.read == kNobody) return kNoPolicy;
  Lattice& lattice = workspace.lattice();
  for (const Symbol domain : leak.domain ? std::vector{*leak.domain} : workspace.domains(file)) {
    const PolicyId allows = workspace.policyOf(domain).value_or(kNoPolicy);
    if (lattice.flowsTo(lattice.readers(lattice.unite(leak.inForce, allows), leak.read),
                        leak.written)) {
      return remedyWithin(workspace, file, leak, allows);
    }
  }
  return remedyWithin(workspace, file, leak, kNoPolicy);
}

}  // namespace dsec
