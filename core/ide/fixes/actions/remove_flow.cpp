// Removes a `flow` that is not needed.

#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> removeFlow(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::UnusedFlow>();
  if (facts == nullptr) return {};
  return {{{"Remove the unused `flow`", Candidate::Standing::Certain, subject.ref.file,
            unwrapFlow(subject.workspace, {subject.ref, facts->flow})}}};
}

}  // namespace dsec::ide::fixes
