// Adds what is lacking to the domain's `allows`.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> widenDomain(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::Unconfined>();
  if (facts == nullptr) return {};
  const Workspace& workspace = subject.workspace;
  const DeclRef domain = facts->domain.owner;
  const Decl& decl = workspace.decl(domain);
  return {{{fmt::format("Let {} allow {}: {}", ticked(decl.name()),
                        ticked(workspace.showPolicy(domain.file, facts->lacking)),
                        showReleases(workspace.lattice(), facts->lacking)),
            Candidate::Standing::Weakens, domain.file,
            extendPolicy(workspace, domain, facts->lacking, "allows", decl.names[0].end)}}};
}

}  // namespace dsec::ide::fixes
