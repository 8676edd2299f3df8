#pragma once

// A code action proposes edits for one problem. It only reads the workspace, and need not be right:
// `Trial` makes each edit and checks again, and only what mends the problem and adds none is
// offered. To add one, follow "Adding a fix" in docs/development.md.

#include <array>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"

namespace dsec::ide::fixes {

struct Candidate {
  enum class Standing : std::uint8_t {
    Certain,  ///< Needs no decision: preferred, and part of a fix-all.
    Likely,   ///< Preferred, unless a better one is.
    Choice,   ///< For the user to weigh.
    Weakens,  ///< Its title says who learns what.
    Releases  ///< Weakens too; the leaks that it turns out to permit complete its title.
  };

  std::string title;
  Standing standing = Standing::Choice;
  FileId file = kNone;
  std::vector<TextEdit> edits;  ///< In order, and apart.
  /// It cannot be the cause of a problem, so any that it brings to light was there before.
  bool onlyUncovers = false;
};

/// Ways to make one fix, of which the first that works is offered.
using Proposal = std::vector<Candidate>;

/// A problem with the declaration that has it. Valid until the workspace changes.
struct Subject {
  Subject(const Workspace& workspace, const Problem& problem,
          const std::vector<Problem::Leak>& hiddenLeaks = {})
      : workspace(workspace),
        problem(problem),
        ref(problem.decl),
        decl(workspace.decl(ref)),
        leaks(hiddenLeaks) {
    if (const auto* own = factsOf<Problem::Leak>()) leaks.insert(leaks.begin(), *own);
  }

  /// Null for a problem of another kind.
  template <typename Facts>
  [[nodiscard]] const Facts* factsOf() const {
    return std::get_if<Facts>(&problem.facts);
  }
  [[nodiscard]] Range rangeOf(Span span) const { return workspace.locate(ref, span).range; }
  [[nodiscard]] TextEdit insertAt(std::uint32_t offset, std::string text) const {
    return {rangeOf({offset, offset}), std::move(text)};
  }

  const Workspace& workspace;
  const Problem& problem;
  DeclRef ref;
  const Decl& decl;
  /// For a leak: its own, then the others that reach the same write, of which only the levels and
  /// policies are meaningful.
  std::vector<Problem::Leak> leaks;
};

/// Gives nothing for a problem that is not its kind.
using Action = std::vector<Proposal>(const Subject& subject);

Action addArms;
Action addFields;
Action changeDomain;
Action correctSpelling;
Action declareFlow;
Action guardWithAllowed;
Action importName;
Action makeAtomic;
Action moveFlow;
Action moveToThread;
Action raiseLevel;
Action readCell;
Action removeFlow;
Action requireFlow;
Action useCommas;
Action widenDomain;
Action writeFirst;

/// In the order in which their fixes are offered.
inline constexpr std::array kActions{
    moveFlow,   makeAtomic,       moveToThread, writeFirst,  declareFlow, requireFlow,
    raiseLevel, guardWithAllowed, changeDomain, widenDomain, importName,  correctSpelling,
    readCell,   addArms,          addFields,    useCommas,   removeFlow};

}  // namespace dsec::ide::fixes
