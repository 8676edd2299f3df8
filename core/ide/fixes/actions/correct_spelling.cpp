// Replaces an unknown name by the nearest known one.

#include "core/diagnostics/explain_names.h"
#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/syntax/tokens.h"

namespace dsec::ide::fixes {

std::vector<Proposal> correctSpelling(const Subject& subject) {
  if (const auto* misspelt = subject.factsOf<Problem::MisspeltConstructor>()) {
    if (misspelt->nearest.empty()) return {};
    const Span name =
        nextCodeToken(subject.decl.text, subject.decl.patterns[misspelt->pattern].span.begin).span;
    return {{{"Change to " + ticked(misspelt->nearest),
              Candidate::Standing::Likely,
              subject.ref.file,
              {{subject.rangeOf(name), misspelt->nearest}}}}};
  }
  const auto* facts = subject.factsOf<Problem::UnknownName>();
  if (facts == nullptr) return {};
  if (facts->nearest.empty() || memberAfter(subject.decl, facts->use) != kNone) return {};
  // A guess at a level, a policy or a domain decides who may know what.
  const Use& use = subject.decl.uses[facts->use];
  const bool isHarmless =
      use.role == Role::Value || use.role == Role::Type || use.role == Role::Field;
  return {{{"Change to " + ticked(facts->nearest),
            isHarmless ? Candidate::Standing::Likely : Candidate::Standing::Choice,
            subject.ref.file,
            {{subject.rangeOf(use.span), facts->nearest}}}}};
}

}  // namespace dsec::ide::fixes
