// Moves a `flow` that misses the read to the narrowest place that covers it.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/as_written.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> moveFlow(const Subject& subject) {
  const auto* leak = subject.factsOf<Problem::Leak>();
  if (leak == nullptr || leak->idleFlow.expr == kNone) return {};
  const Place flow = leak->idleFlow;
  if (flow.decl.file != subject.ref.file) return {};
  const Workspace& workspace = subject.workspace;
  const Decl& owner = workspace.decl(flow.decl);
  const std::string head = condensedText(owner, owner.exprs[flow.expr].head);
  const std::vector<TextEdit> removal = unwrapFlow(workspace, flow);
  Proposal proposal;
  for (const ExprId place : placesAround(subject.decl, leak->readPath)) {
    proposal.push_back({fmt::format("Move {} to the read", ticked(head)),
                        Candidate::Standing::Releases, subject.ref.file,
                        merged(wrap(subject, place, head + " in"), removal)});
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
