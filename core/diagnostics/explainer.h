#pragma once

#include <optional>
#include <span>
#include <string>

#include "core/diagnostics/story.h"

namespace dsec {

/// What the messages about one declaration's findings have in common.
struct Explainer {
  const Workspace& workspace;
  Storyteller& teller;
  DeclRef ref;
  const Trace& trace;
  Sources& consulted;

  /// Notes in `consulted` where the story leads.
  [[nodiscard]] const Story& tell(Trail trail) const;
  [[nodiscard]] const Decl& decl() const { return workspace.decl(ref); }
  [[nodiscard]] Lattice& lattice() const { return workspace.lattice(); }
  /// kNone if the site is not in this declaration.
  [[nodiscard]] ExprId exprAt(GroupExprId site) const;
  /// Where an error at `expr` goes: the write, the head of a `flow`, `spawn` or loop, the name of a
  /// def, or the call of a stored function.
  [[nodiscard]] Location mark(ExprId expr) const;

  /// In source syntax; a policy by a name that this declaration uses, where one fits.
  [[nodiscard]] std::string levelText(LevelId level) const;
  [[nodiscard]] std::string policyText(PolicyId policy) const;
  /// The name of the cell that a story's read or write is of, in backticks; or empty.
  [[nodiscard]] std::string cellName(const Story& story) const;
  [[nodiscard]] std::optional<Symbol> cellVar(const Story& story) const;
  /// The expressions of this declaration that a story starts at or passes through.
  [[nodiscard]] std::vector<ExprId> localPath(const Story& story) const;

  /// Adds a related location, unless that place is marked already.
  static void relate(Diagnostic& diagnostic, const Location& location, std::string message,
                     RelatedRole role);
  /// Each call of the story, with `what` said of it: "reaches the read", for instance.
  void relateCalls(Diagnostic& diagnostic, const Story& story, std::string_view what,
                   RelatedRole role) const;
  /// The diagnostic's own label speaks for such a moment.
  [[nodiscard]] bool startsTheMark(const Diagnostic& diagnostic, const Moment& moment) const;
  static void noteAbridged(Diagnostic& diagnostic);
};

/// One problem for each code and place.
std::vector<Problem> explainFindings(const Explainer& explainer, std::span<const Finding> findings,
                                     Mechanism mechanism, Timing timing);

/// Each takes the findings that share one mark.
Problem explainLeak(const Explainer& explainer, std::span<const Finding* const> findings);
Problem explainNotAtomic(const Explainer& explainer, std::span<const Finding* const> findings);
Problem explainMissingFlow(const Explainer& explainer, std::span<const Finding* const> findings);
Problem explainExcess(const Explainer& explainer, std::span<const Finding* const> findings);
Problem explainRefusal(const Explainer& explainer, std::span<const Finding* const> findings,
                       DiagnosticCode code);

}  // namespace dsec
