#pragma once

// Each fix is tried before it is offered: these functions edit the workspace, check it and put the
// text back, also when they are stopped or throw. So afterwards DeclRefs are no longer valid,
// `takeAffectedFiles` may name files whose problems are as they were, and a file must be updated
// again before it is asked about.

#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/check_rules.h"

namespace dsec::ide {

struct QuickFix {
  std::string title;
  std::vector<Diagnostic> fixes;  ///< What it is offered for.
  FileId file = kNone;            ///< The file that it edits; not always that of the diagnostic.
  std::vector<TextEdit> edits;    ///< In order, apart, and all in terms of the present text.
  bool weakensSecurity = false;
  bool preferred = false;
};

/// Fixes for the problems of `file` that touch `range`, the best first. Each removes its diagnostic
/// and adds none, in any known file; but `import std` may bring to light what an unknown name hid.
/// If stopped, the list is incomplete.
std::vector<QuickFix> quickFixes(Workspace& workspace, FileId file, Range range,
                                 const RulesOf& rulesOf, const StopRequested& stop = {});

/// One edit of `file` that makes every fix which needs no decision; never one that weakens
/// security.
std::optional<QuickFix> fixAll(Workspace& workspace, FileId file, const RulesOf& rulesOf,
                               const StopRequested& stop = {});

}  // namespace dsec::ide
