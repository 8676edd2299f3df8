// Gives what is written a level that the secret may flow to.

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {
namespace {

LevelId commonReaders(Lattice& lattice, LevelId left, LevelId right) {
  if (left == kPublic || right == kPublic) return left == kPublic ? right : left;
  const auto first = lattice.membersOf(left);
  const auto second = lattice.membersOf(right);
  std::vector<PrincipalId> both;
  std::set_intersection(first.begin(), first.end(), second.begin(), second.end(),
                        std::back_inserter(both));
  return lattice.level(std::move(both));
}

/// Where the level of what is written stands, or would stand.
struct WrittenLevel {
  DeclRef owner;
  Span span;
  std::string what;
};

std::optional<WrittenLevel> writtenLevelOf(const Subject& subject, const Problem::Leak& leak) {
  if (leak.writtenVar) {
    const Decl& var = subject.workspace.decl(leak.writtenVar->owner);
    if (var.level == kNone) return std::nullopt;
    return {{leak.writtenVar->owner, var.levels[var.level].span, ticked(var.name())}};
  }
  const Position marked = subject.problem.diagnostic.location.range.start;
  const std::uint32_t offset = subject.workspace.source(subject.ref.file).placeAt(marked).offset;
  for (const Expr& expr : subject.decl.exprs) {
    if (expr.head.begin != offset) continue;
    if (expr.kind != ExprKind::Ref && expr.kind != ExprKind::Spawn) continue;
    const Span span = expr.level == kNone ? Span{expr.head.end, expr.head.end}
                                          : subject.decl.levels[expr.level].span;
    return {{subject.ref, span, expr.kind == ExprKind::Ref ? "the new cell" : "the new thread"}};
  }
  return std::nullopt;
}

}  // namespace

std::vector<Proposal> raiseLevel(const Subject& subject) {
  const std::vector<Problem::Leak>& leaks = subject.leaks;
  if (leaks.empty()) return {};
  const std::optional<WrittenLevel> place = writtenLevelOf(subject, leaks[0]);
  if (!place) return {};
  const Workspace& workspace = subject.workspace;
  Lattice& lattice = workspace.lattice();
  LevelId entitled = kPublic;
  for (const Problem::Leak& leak : leaks) {
    entitled = commonReaders(lattice, entitled, lattice.readers(leak.inForce, leak.read));
  }

  Proposal proposal;
  const auto propose = [&](LevelId level, Candidate::Standing standing, std::string_view outcome) {
    const std::string name = workspace.showLevel(place->owner.file, level);
    proposal.push_back({fmt::format("Raise {} to level {}: {}", place->what, ticked(name), outcome),
                        standing,
                        place->owner.file,
                        {replaceCode(workspace, place->owner, place->span,
                                     (place->span.size() == 0 ? " @ " : "") + name)}});
  };
  const LevelId kept = commonReaders(lattice, entitled, leaks[0].written);
  // A cell that nobody may read is of little use, so the secret's own readers come first.
  if (kept == kNobody && entitled != kNobody) {
    propose(entitled, Candidate::Standing::Weakens,
            fmt::format("{} may learn about it, instead of {}", showReaders(lattice, entitled),
                        showReaders(lattice, leaks[0].written)));
  }
  propose(
      kept, Candidate::Standing::Choice,
      fmt::format("{}{} can see it", kept == kNobody ? "" : "only ", showReaders(lattice, kept)));
  return {proposal};
}

}  // namespace dsec::ide::fixes
