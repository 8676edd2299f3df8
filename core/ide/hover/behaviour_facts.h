#pragma once

// The lines of a hover that say what running some code does.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/query/inspection.h"

namespace dsec::ide {

/// Code, and what the checker says of running or calling it.
struct DescribedCode {
  DeclRef ref;
  ExprId expr = kNone;
  std::optional<Behaviour> behaviour;
  std::optional<Symbol> domain;  ///< Where it runs, if that is known.
};

/// `code` has a behaviour. Levels and policies go by the names that `file` can see.
std::vector<std::string> describeBehaviour(const Workspace& workspace, FileId file,
                                           const DescribedCode& code);

/// `verb`, then the domains that admit `effect`.
std::string describeAdmitting(const Workspace& workspace, FileId file, std::string_view verb,
                              const Declassification& effect);

}  // namespace dsec::ide
