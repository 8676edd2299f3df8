#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// A named thing, as lists and trees show it.
struct OutlineItem {
  std::string name;               ///< Never empty.
  DeclKind kind = DeclKind::Def;  ///< A local function is a Def.
  std::string detail;             ///< As written, on one line: `int @ High`, `at home`.
  Location location;              ///< All of it, with its `///` lines.
  Range nameRange;                ///< Within `location`.
  std::vector<OutlineItem> children;
  TypeForm typeForm = TypeForm::Alias;  ///< For a Type.
  bool isMember = false;                ///< It is a field or a constructor of such a type.
};

/// Without children.
OutlineItem outlineOf(const Workspace& workspace, Symbol symbol);

/// In source order, with local functions, fields and constructors as children.
std::vector<OutlineItem> documentSymbols(const Workspace& workspace, FileId file,
                                         const StopRequested& stop = {});

/// Up to `limit` top-level names of the known files that hold the letters of `query` in order, in
/// any case; the best matches first.
std::vector<OutlineItem> workspaceSymbols(const Workspace& workspace, std::string_view query,
                                          std::size_t limit, const StopRequested& stop = {});

}  // namespace dsec::ide
