// Moves code whose time depends on a secret into a `spawn` at the same domain.

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/wording.h"
#include "core/ide/cursor.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/delay.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {
namespace {

/// kNone in a def, which does not know where it runs.
UseId domainAround(const Decl& decl, const std::vector<ExprId>& parents, ExprId code) {
  for (ExprId id = parents[code]; id != kNone; id = parents[id]) {
    if (decl.exprs[id].kind == ExprKind::Spawn) return decl.exprs[id].use;
  }
  return decl.domain;
}

}  // namespace

std::vector<Proposal> moveToThread(const Subject& subject) {
  const Problem::Leak* leak = timingLeakOf(subject);
  if (leak == nullptr) return {};
  const Workspace& workspace = subject.workspace;
  const Decl& decl = subject.decl;
  const std::vector<ExprId> parents = parentsOf(decl);
  const std::vector<ExprId> slow = slowCodeOf(subject, *leak);
  const std::string secretLevel =
      workspace.showLevel(subject.ref.file, workspace.lattice().readers(leak->inForce, leak->read));
  Proposal proposal;
  for (const ExprId place : statementsAmong(subject, placesAround(decl, slow))) {
    const auto isInside = [&](ExprId write) {
      return decl.exprs[place].span.contains(decl.exprs[write].span);
    };
    const UseId domain = domainAround(decl, parents, place);
    if (domain == kNone || std::any_of(leak->writePath.begin(), leak->writePath.end(), isInside)) {
      continue;
    }
    const bool isSlowCode = std::count(slow.begin(), slow.end(), place) > 0;
    const std::string title =
        fmt::format("Move {} into a `spawn`: the write no longer waits for it",
                    isSlowCode ? nameOfCode(workspace, {subject.ref, place}) : "the statement");
    // A thread that starts after another delay must be hidden itself.
    for (const std::string& level : {std::string(), " @ " + secretLevel}) {
      proposal.push_back(
          {title, Candidate::Standing::Choice, subject.ref.file,
           wrap(subject, place, fmt::format("spawn at {}{} do", decl.nameOf(domain), level))});
    }
  }
  return {proposal};
}

}  // namespace dsec::ide::fixes
