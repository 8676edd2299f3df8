#pragma once

// What stands at a position. Like every feature in this folder, these functions take a workspace
// in which the file is up to date, and answer what they can for a declaration that is broken.

#include <cstdint>
#include <optional>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// Valid until the workspace changes. A position touches what starts or ends there; between two
/// things it takes a name before anything else, and otherwise the later one.
struct Cursor {
  DeclRef ref;
  const Decl* decl = nullptr;  ///< Never null.
  std::uint32_t offset = 0;    ///< In the declaration's text.

  // The innermost node of each sort around the position, or kNone.
  ExprId expr = kNone;
  PatternId pattern = kNone;
  TypeExprId type = kNone;
  LevelExprId level = kNone;
  PolicyExprId policy = kNone;

  // The name at the position, whether it is used or declared there.
  std::optional<Span> name;
  UseId use = kNone;             ///< A use of a top-level name, which may be unknown.
  std::optional<Symbol> symbol;  ///< The top-level name that is used or declared.
  PatternId local = kNone;       ///< The Name pattern that binds the local that is used or bound.
};

Cursor cursorAt(const Workspace& workspace, FileId file, Position position);

/// For each expression its parent, or kNone.
std::vector<ExprId> parentsOf(const Decl& decl);

/// The Name patterns inside `pattern`, in source order; none for kNone.
std::vector<PatternId> namesBoundBy(const Decl& decl, PatternId pattern);

/// Whether the pattern of `parent` binds names in its `child`.
bool bindsIn(const Decl& decl, ExprId parent, ExprId child);

/// The Name patterns that `expr` can see, innermost first and without those that are shadowed.
std::vector<PatternId> localsInScope(const Decl& decl, ExprId expr);

}  // namespace dsec::ide
