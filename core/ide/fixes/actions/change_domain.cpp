// Runs the code at a domain that admits it. The release that the present domain prevents will then
// take place, so this weakens security.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/effects.h"
#include "core/ide/fixes/action.h"

namespace dsec::ide::fixes {

std::vector<Proposal> changeDomain(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::Unconfined>();
  if (facts == nullptr) return {};
  constexpr std::size_t kMostDomains = 5;
  const Workspace& workspace = subject.workspace;
  const UseId use =
      facts->spawn == kNone ? subject.decl.domain : subject.decl.exprs[facts->spawn].use;
  std::vector<Proposal> proposals;
  if (domainNamed(workspace, subject.ref, use) != facts->domain) return proposals;
  for (const Symbol domain : workspace.admitting(subject.ref.file, {{.pairs = facts->lacking}})) {
    const std::string name(workspace.nameOf(domain));
    if (workspace.resolve(subject.ref.file, name) != domain) continue;
    proposals.push_back({{fmt::format("Run at {} instead: {}", ticked(name),
                                      showReleases(workspace.lattice(), facts->lacking)),
                          Candidate::Standing::Weakens,
                          subject.ref.file,
                          {{subject.rangeOf(subject.decl.uses[use].span), name}}}});
    if (proposals.size() == kMostDomains) break;
  }
  return proposals;
}

}  // namespace dsec::ide::fixes
