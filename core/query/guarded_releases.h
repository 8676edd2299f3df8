#pragma once

#include <map>
#include <vector>

#include "core/query/inspection.h"

namespace dsec {

/// Finds what code releases only where `allowed` says that it may. That is no part of its effect:
///
///     def post () = allowed Publish then flow Publish in …    // effect {}, guarded Publish
///
/// Summaries forget such flows, so they are looked for in the text that the code's names lead to.
/// A function that is named but never called counts too. Valid until the workspace changes.
class GuardedReleases {
 public:
  explicit GuardedReleases(const Workspace& workspace) : workspace_(workspace) {}

  /// `behaviour` is that of running or calling `code`.
  PolicyId of(DeclRef ref, ExprId code, const Behaviour& behaviour);

 private:
  struct Policies {
    PolicyId declared = kNoPolicy;
    PolicyId tested = kNoPolicy;
  };
  struct Scanned {
    Policies own;
    std::vector<DeclRef> named;
  };

  [[nodiscard]] Scanned scan(DeclRef ref, ExprId code) const;
  Policies reachedFrom(DeclRef root);
  void add(Policies& sum, Policies part) const;

  const Workspace& workspace_;
  std::map<DeclRef, Policies> reached_;
};

}  // namespace dsec
