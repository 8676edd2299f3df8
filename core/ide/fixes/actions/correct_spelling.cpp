// Replaces an unknown name by the nearest known one.

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"

namespace dsec::ide::fixes {

std::vector<Proposal> correctSpelling(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::UnknownName>();
  if (facts == nullptr) return {};
  if (facts->nearest.empty()) return {};
  // A guess at a level, a policy or a domain decides who may know what.
  const Use& use = subject.decl.uses[facts->use];
  return {{{"Change to " + ticked(facts->nearest),
            use.role == Role::Value ? Candidate::Standing::Likely : Candidate::Standing::Choice,
            subject.ref.file,
            {{subject.rangeOf(use.span), facts->nearest}}}}};
}

}  // namespace dsec::ide::fixes
