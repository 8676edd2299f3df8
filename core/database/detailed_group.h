#pragma once

#include "core/database/typed_group.h"

namespace dsec {

/// A group analysed anew, with the type and effects of each expression kept.
struct DetailedGroup {
  /// Throws TooLarge.
  DetailedGroup(Database& database, DeclRef decl, AnalysisOptions options = {})
      : typed(database, decl) {
    if (typed.members.empty()) return;
    options.keepsDetails = true;
    analysis.emplace(database.catalogue, *typed.shapes, typed.typings, typed.completed(options));
    analysis->analyseDeclarations();
  }

  TypedGroup typed;
  std::optional<Analysis> analysis;  ///< Absent if no member is well typed.
};

}  // namespace dsec
