// Hides the time that a test takes, with `atomic` around the narrowest code that will do.

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "core/diagnostics/delays.h"
#include "core/diagnostics/story.h"
#include "core/diagnostics/wording.h"
#include "core/ide/cursor.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/delay.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {
namespace {

Candidate atomicAround(const Workspace& workspace, DeclRef ref, Span span,
                       const std::string& what) {
  return {fmt::format("Wrap {} in `atomic`: one step, whatever the secret is", what),
          Candidate::Standing::Likely, ref.file, enclose(workspace, ref, span, "atomic")};
}

/// For a function that takes more time than its bound permits: the test, then the code around it.
Proposal withinBound(const Subject& subject) {
  const Workspace& workspace = subject.workspace;
  Proposal proposal;
  for (const Related& related : subject.problem.diagnostic.related) {
    if (related.role != RelatedRole::Test || workspace.isLibrary(related.location.file)) continue;
    const Cursor test = cursorAt(workspace, related.location.file, related.location.range.start);
    for (const ExprId place : placesAround(*test.decl, {&test.expr, 1})) {
      proposal.push_back(
          atomicAround(workspace, test.ref, test.decl->exprs[place].span,
                       place == test.expr ? "the test" : "the code around the test"));
    }
  }
  return proposal;
}

/// The outermost calls before the write that may take a secret time, and that `atomic` can hold.
std::vector<ExprId> unevenCallsBefore(const Subject& subject, ExprId write) {
  const Decl& decl = subject.decl;
  std::vector<ExprId> calls;
  std::vector<ExprId> pending{decl.body};
  while (!pending.empty()) {
    const ExprId id = pending.back();
    pending.pop_back();
    const Expr& expr = decl.exprs[id];
    if (expr.kind == ExprKind::Atomic || expr.span.begin >= decl.exprs[write].span.begin) continue;
    const bool holdsWrite = expr.span.contains(decl.exprs[write].span);
    if (!holdsWrite && (expr.kind == ExprKind::Spawn || expr.kind == ExprKind::Fun)) continue;
    if (!holdsWrite && callsUnevenDef(subject.workspace, {subject.ref, id}) &&
        endingOf(subject.workspace, {subject.ref, id}) != Ending::NotSure) {
      calls.push_back(id);
    } else {
      pending.insert(pending.end(), decl.children(id).rbegin(), decl.children(id).rend());
    }
  }
  return calls;
}

/// For delays that no one `atomic` can hold, as when a `spawn` stands between them: first the calls
/// of the def that is blamed, then all.
void proposeEachCall(const Subject& subject, const Problem::Leak& leak, Proposal& proposal) {
  if (leak.writePath.empty() || leak.delayPath.empty()) return;
  const Decl& decl = subject.decl;
  const auto calleeAt = [&](ExprId call) {
    return decl.textOf(decl.exprs[calleeOf(decl, call)].span);
  };
  const std::vector<ExprId> all = unevenCallsBefore(subject, leak.writePath.back());
  std::vector<ExprId> blamed = all;
  std::erase_if(blamed, [&](ExprId call) { return calleeAt(call) != calleeAt(leak.delayPath[0]); });
  for (const std::vector<ExprId>& calls : {blamed, all}) {
    if (calls.size() < 2) continue;
    Candidate candidate{
        fmt::format("Wrap {} calls in `atomic`: one step each, whatever the secrets are",
                    calls.size()),
        Candidate::Standing::Likely,
        subject.ref.file,
        {}};
    for (const ExprId call : calls) {
      for (TextEdit& edit :
           enclose(subject.workspace, subject.ref, decl.exprs[call].span, "atomic")) {
        candidate.edits.push_back(std::move(edit));
      }
    }
    proposal.push_back(std::move(candidate));
  }
}

}  // namespace

std::vector<Proposal> makeAtomic(const Subject& subject) {
  if (subject.leaks.empty()) return {withinBound(subject)};
  const Problem::Leak* leak = timingLeakOf(subject);
  if (leak == nullptr) return {};
  const Workspace& workspace = subject.workspace;
  const Decl& decl = subject.decl;
  Proposal proposal;
  const auto propose = [&](DeclRef ref, Span span, const std::string& what) {
    Candidate candidate = atomicAround(workspace, ref, span, what);
    for (const Candidate& known : proposal) {
      if (known.file == ref.file && known.edits == candidate.edits) return;
    }
    proposal.push_back(std::move(candidate));
  };

  const std::vector<ExprId> slow = slowCodeOf(subject, *leak);
  for (const ExprId code : slow) {
    propose(subject.ref, decl.exprs[code].span, nameOfCode(workspace, {subject.ref, code}));
  }

  // Other tests may delay the same write.
  const std::optional<Statements> statements = statementsOf(subject, *leak);
  const auto spanOf = [&](std::size_t index) {
    return withParentheses(decl, decl.exprs[statements->all[index]].span);
  };
  if (statements) {
    propose(subject.ref, decl.exprs[statements->all[statements->slow]].span, "the statement");
    for (const std::size_t earlier : {0U, 1U, 2U, 4U, 8U, 16U}) {
      const std::size_t first = statements->slow - std::min(statements->slow, earlier);
      propose(subject.ref, {spanOf(first).begin, spanOf(statements->write - 1).end},
              "what precedes the write");
    }
  }
  // This changes the def for all its callers, so it comes after what is local.
  if (const Place test = leak->delayAt;
      test.expr != kNone && test.decl != subject.ref && !workspace.isLibrary(test.decl.file)) {
    const Decl& owner = workspace.decl(test.decl);
    propose(test.decl, owner.exprs[test.expr].span,
            nameOfCode(workspace, test) + " of " + ticked(owner.name()));
  }
  for (const ExprId place : placesAround(decl, slow)) {
    propose(subject.ref, decl.exprs[place].span, "the code around the test");
  }
  proposeEachCall(subject, *leak, proposal);
  return {proposal};
}

}  // namespace dsec::ide::fixes
