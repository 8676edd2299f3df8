#include "core/verify/search/starts.h"

#include <map>
#include <set>

namespace dsec::verify {
namespace {

/// Numbers the domains so that two have one number if every `allowed` gives both the same answer.
std::vector<std::size_t> domainKinds(Model& model) {
  // The functions that are made up for a var's type may have tests too.
  for (std::uint32_t var = 0; var < model.code.vars.size(); ++var) {
    model.cellTypes.contentOf(model.terms.make(Tag::Var, {var}));
  }
  std::set<PolicyId> tested;
  for (const ir::Node& node : model.code.nodes) {
    if (node.form == ir::Form::Allowed) tested.insert(node.policy);
  }
  std::map<std::vector<bool>, std::size_t> kindOfAnswers;
  std::vector<std::size_t> kinds;
  for (const PolicyId allows : model.allows) {
    std::vector<bool> answers;
    for (const PolicyId policy : tested) answers.push_back(model.lattice().covers(allows, policy));
    kinds.push_back(kindOfAnswers.try_emplace(answers, kindOfAnswers.size()).first->second);
  }
  return kinds;
}

}  // namespace

std::vector<Starts> possibleStarts(Model& model, Property property) {
  const bool anywhere = property == Property::NonDisclosure;
  const std::vector<std::size_t> kinds = anywhere ? domainKinds(model) : std::vector<std::size_t>();
  std::vector<Starts> all;
  for (const DeclaredThread& thread : model.code.threads) {
    if (!anywhere && model.stepper.blocksFromStart(thread)) continue;
    Starts& starts = all.emplace_back(Starts{&thread, {thread.domain}});
    if (!anywhere) continue;
    std::set<std::size_t> seen = {kinds[thread.domain]};
    for (DomainId domain = 0; domain < kinds.size(); ++domain) {
      if (seen.insert(kinds[domain]).second) starts.domains.push_back(domain);
    }
  }
  return all;
}

std::vector<Placement> placementsOf(const Starts& starts, bool mayDiffer) {
  std::vector<Placement> placements;
  for (const DomainId domain : starts.domains) {
    placements.push_back({starts.thread, {domain, domain}});
  }
  if (!mayDiffer) return placements;
  for (const DomainId first : starts.domains) {
    for (const DomainId second : starts.domains) {
      if (first != second) placements.push_back({starts.thread, {first, second}});
    }
  }
  return placements;
}

}  // namespace dsec::verify
