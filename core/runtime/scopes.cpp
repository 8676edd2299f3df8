#include "core/runtime/scopes.h"

#include <algorithm>
#include <iterator>

namespace dsec::runtime {

Scopes::Scopes(const Decl& decl, DeclRef ref, const Annotations* annotations)
    : decl_(decl), ref_(ref), annotations_(annotations) {
  // Parents first, so that each binder is known before its uses.
  for (auto id = static_cast<ExprId>(decl.exprs.size()); id-- > 0;) {
    const Expr& expr = decl.exprs[id];
    if (expr.kind == ExprKind::Let || expr.kind == ExprKind::LetRec) {
      Binder binder{.let = id};
      addBinders(expr.pattern, binder);
    }
    if (expr.kind == ExprKind::LetRec) selves_[decl.children(id)[0]] = expr.pattern;
    if (expr.kind == ExprKind::Local && needsContext(id)) {
      recipes_.insert(binders_.at(expr.pattern).let);
    }
  }
}

void Scopes::addBinders(PatternId pattern, Binder& binder) {
  const Pattern& node = decl_.patterns[pattern];
  const auto parts = decl_.linked(node.parts);
  if (node.kind == Pattern::Kind::Name) binders_[pattern] = binder;
  if (node.kind == Pattern::Kind::Annotated) addBinders(parts[0], binder);
  if (node.kind != Pattern::Kind::Tuple) return;
  for (std::uint32_t field = 0; field < parts.size(); ++field) {
    binder.path.push_back(field);
    addBinders(parts[field], binder);
    binder.path.pop_back();
  }
}

const Scopes::Binder* Scopes::binderOf(PatternId name) const {
  const auto found = binders_.find(name);
  return found == binders_.end() ? nullptr : &found->second;
}

bool Scopes::needsContext(ExprId name) const {
  return annotations_ != nullptr && annotations_->needsContext(ref_, name);
}

PatternId Scopes::selfOf(ExprId fun) const {
  const auto found = selves_.find(fun);
  return found == selves_.end() ? kNone : found->second;
}

const std::vector<Variable>& Scopes::freeIn(ExprId expr) {
  if (const auto known = free_.find(expr); known != free_.end()) return known->second;
  Occurrences found;
  found.bound.push_back({.name = selfOf(expr)});
  collect(expr, found);
  std::sort(found.used.begin(), found.used.end());
  std::sort(found.bound.begin(), found.bound.end());
  std::vector<Variable>& free = free_[expr];
  std::set_difference(found.used.begin(), std::unique(found.used.begin(), found.used.end()),
                      found.bound.begin(), found.bound.end(), std::back_inserter(free));
  return free;
}

void Scopes::collect(ExprId id, Occurrences& found) {
  const Expr& expr = decl_.exprs[id];
  if (expr.kind == ExprKind::Local) {
    found.used.push_back({.name = expr.pattern});
    if (needsContext(id)) found.used.push_back({.recipeOf = binders_.at(expr.pattern).let});
    return;
  }
  if (expr.pattern != kNone) collectNames(expr.pattern, found.bound);
  if (needsRecipe(id)) found.bound.push_back({.recipeOf = id});
  for (const ExprId child : decl_.children(id)) {
    const ExprKind kind = decl_.exprs[child].kind;
    if (kind == ExprKind::Fun || kind == ExprKind::Spawn) {
      const std::vector<Variable>& inner = freeIn(child);
      found.used.insert(found.used.end(), inner.begin(), inner.end());
    } else {
      collect(child, found);
    }
  }
}

void Scopes::collectNames(PatternId pattern, std::vector<Variable>& names) const {
  const Pattern& node = decl_.patterns[pattern];
  if (node.kind == Pattern::Kind::Name) names.push_back({.name = pattern});
  for (const PatternId part : decl_.linked(node.parts)) collectNames(part, names);
}

}  // namespace dsec::runtime
