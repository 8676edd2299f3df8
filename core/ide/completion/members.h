#pragma once

// Which fields and constructors may stand at the word that is being typed.

#include <optional>
#include <vector>

#include "core/ide/completion/completion.h"
#include "core/ide/completion/unfinished_code.h"

namespace dsec::ide {

struct ExpectedMembers {
  Namespace space = Namespace::Fields;  ///< Values, for the constructors of a pattern.
  /// In the order declared. Absent where the type is not known, so that any member may do.
  std::optional<std::vector<Symbol>> known;
  bool takesValue = false;  ///< A field of a record that is being built: ` = ` is to follow.
  ExprId record = kNone;  ///< That record in the sketch, if the word may be the one before `with`.
};

/// Nothing unless the word follows a `.`, names a field between braces, or is in an arm's pattern.
std::optional<ExpectedMembers> expectedMembers(const Workspace& workspace,
                                               const UnfinishedCode& unfinished,
                                               const Continuation& next);

/// A field or a constructor. The snippet has a tab stop for each part of a payload.
CompletionItem memberItem(const Workspace& workspace, Symbol member);

}  // namespace dsec::ide
