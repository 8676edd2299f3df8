#pragma once

#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "core/admission/admission.h"
#include "core/runtime/code.h"

namespace dsec::runtime {

/// Where the local names of one declaration come from, and which of them each closure captures.
class Scopes {
 public:
  /// A name that a Let or LetRec binds.
  struct Binder {
    ExprId let = kNone;
    std::vector<std::uint32_t> path;  ///< The tuple fields that lead to it in the bound value.
  };

  /// `annotations` is null where contexts do not matter.
  Scopes(const Decl& decl, DeclRef ref, const Annotations* annotations);

  [[nodiscard]] const Binder* binderOf(PatternId name) const;
  [[nodiscard]] bool needsContext(ExprId name) const;
  /// Whether some use of a name that `let` binds needs a context.
  [[nodiscard]] bool needsRecipe(ExprId let) const { return recipes_.contains(let); }
  /// The name that a LetRec gives to `fun`, or kNone.
  [[nodiscard]] PatternId selfOf(ExprId fun) const;
  /// Sorted. A function's own name is not free in it.
  const std::vector<Variable>& freeIn(ExprId expr);

 private:
  struct Occurrences {
    std::vector<Variable> used;
    std::vector<Variable> bound;
  };

  void addBinders(PatternId pattern, Binder& binder);
  void collect(ExprId id, Occurrences& found);
  void collectNames(PatternId pattern, std::vector<Variable>& names) const;

  const Decl& decl_;
  DeclRef ref_;
  const Annotations* annotations_;
  std::unordered_map<PatternId, Binder> binders_;
  std::unordered_map<ExprId, PatternId> selves_;
  std::unordered_set<ExprId> recipes_;
  std::unordered_map<ExprId, std::vector<Variable>> free_;
};

}  // namespace dsec::runtime
