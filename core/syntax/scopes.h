#pragma once

#include <cstddef>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/syntax/ast.h"

namespace dsec {

/// The local names that are visible at one point of a declaration while it is lowered.
class LocalScopes {
 public:
  LocalScopes(Decl& decl, const ScopeReader& topLevel) : decl_(decl), topLevel_(topLevel) {}

  /// Binds the names of one pattern, whose nodes are the last from `first` on. A name that it binds
  /// twice is reported.
  void bindFrom(PatternId first);
  /// Binds a pattern that is one Name.
  void bind(PatternId name);
  /// The Name pattern that `name` refers to, or kNone.
  [[nodiscard]] PatternId find(std::string_view name) const;
  /// Notes the answer among the declaration's assumptions.
  Reading readingOf(Span name);

  [[nodiscard]] std::size_t mark() const { return bindings_.size(); }
  /// Forgets what was bound since `mark`.
  void leave(std::size_t mark);

 private:
  struct Binding {
    std::string_view name;
    PatternId shadowed = kNone;
  };

  Decl& decl_;
  const ScopeReader& topLevel_;
  std::vector<Binding> bindings_;
  std::unordered_map<std::string_view, PatternId> innermost_;
};

}  // namespace dsec
