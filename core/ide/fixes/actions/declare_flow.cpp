// Puts a `flow` around the narrowest place that will do, under a test if no plain one is admitted.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/releasing.h"

namespace dsec::ide::fixes {
namespace {

/// Says so where the test is known to fail, since the code under it would then never run.
std::string conditionOf(const Subject& subject, PolicyId policy) {
  const Workspace& workspace = subject.workspace;
  const auto domain = subject.leaks.empty() ? std::nullopt : subject.leaks[0].domain;
  const auto allows = domain ? workspace.policyOf(*domain) : std::nullopt;
  std::string words = ", only where it is allowed";
  if (domain && allows && !workspace.lattice().covers(*allows, policy)) {
    words += ", so never at " + ticked(workspace.nameOf(*domain));
  }
  return words;
}

}  // namespace

std::vector<Proposal> declareFlow(const Subject& subject) {
  const std::optional<Release> release = releaseFor(subject);
  if (!release) return {};
  const std::vector<ExprId> places = placesAround(subject.decl, release->path);
  const std::vector<ExprId> statements = statementsAmong(subject, places);
  Proposal proposal;
  for (const bool isGuarded : {false, true}) {
    for (const PolicyId policy : release->policies) {
      const std::string name = subject.workspace.showPolicy(subject.ref.file, policy);
      const std::string title = fmt::format("Declare {}{}", ticked("flow " + name),
                                            isGuarded ? conditionOf(subject, policy) : "");
      const std::string test = isGuarded ? fmt::format("allowed {} then ", name) : "";
      for (const ExprId place : isGuarded ? statements : places) {
        proposal.push_back({title + release->outcome, release->standing, subject.ref.file,
                            wrap(subject, place, fmt::format("{}flow {} in", test, name))});
      }
    }
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
