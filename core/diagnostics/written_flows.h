#pragma once

#include <map>
#include <optional>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"
#include "core/names/resolved.h"

namespace dsec {

/// Remembers what each `flow` and `allowed` says, since many leaks may ask about one. Valid until
/// the workspace changes.
class WrittenFlows {
 public:
  explicit WrittenFlows(const Workspace& workspace) : workspace_(workspace) {}

  /// Nothing if it has an error.
  std::optional<PolicyId> policyAt(Place construct);
  /// Whether the body of `flow` reads a level that its policy gives more readers: a var by its
  /// name, or in a def.
  bool releasesARead(Place flow);

 private:
  const Workspace& workspace_;
  std::map<DeclRef, Resolved> names_;
  std::map<Place, bool> releasing_;
};

}  // namespace dsec
