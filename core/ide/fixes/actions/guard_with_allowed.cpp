// Skips a `flow` where the domain does not allow it: `allowed F then flow F in …`.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> guardWithAllowed(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::Unconfined>();
  if (facts == nullptr) return {};
  std::vector<ExprId> path = facts->path;
  if (facts->spawn != kNone) path.push_back(subject.decl.children(facts->spawn).front());
  std::vector<ExprId> places = placesAround(subject.decl, path);
  // A test outside a spawn says nothing about its destination.
  std::erase(places, facts->spawn);

  const std::string test = fmt::format(
      "allowed {} then", subject.workspace.showPolicy(subject.ref.file, facts->lacking));
  Proposal proposal;
  for (const ExprId place : statementsAmong(subject, places)) {
    proposal.push_back(
        {fmt::format("Guard with {}: it is skipped where that is not allowed", ticked(test)),
         Candidate::Standing::Choice, subject.ref.file, wrap(subject, place, test)});
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
