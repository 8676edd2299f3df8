// Leaves the `flow` to a def's callers, with `requires`.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"
#include "core/ide/fixes/releasing.h"
#include "core/ide/header_end.h"

namespace dsec::ide::fixes {

std::vector<Proposal> requireFlow(const Subject& subject) {
  const std::optional<Release> release = releaseFor(subject);
  if (!release || subject.decl.kind != DeclKind::Def) return {};
  const std::optional<std::uint32_t> headerEnd = endOfHeader(subject.decl);
  if (!headerEnd) return {};
  Proposal proposal;
  for (const PolicyId policy : release->policies) {
    const std::string name = subject.workspace.showPolicy(subject.ref.file, policy);
    proposal.push_back(
        {fmt::format("Add {} to {}{}", ticked("requires " + name), ticked(subject.decl.name()),
                     release->outcome),
         release->standing, subject.ref.file,
         extendPolicy(subject.workspace, subject.ref, policy, "requires", *headerEnd)});
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
