#include "core/syntax/scopes.h"

#include <utility>

namespace dsec {

void LocalScopes::bindFrom(PatternId first) {
  for (PatternId id = first; id < decl_.patterns.size(); ++id) {
    if (decl_.patterns[id].kind != Pattern::Kind::Name) continue;
    bind(id);
    const Binding& made = bindings_.back();
    if (made.shadowed == kNone || made.shadowed < first) continue;
    decl_.faults.push_back({SyntaxFault::Kind::BoundTwice, decl_.patterns[id].span,
                            decl_.patterns[made.shadowed].span});
  }
}

void LocalScopes::bind(PatternId name) {
  const std::string_view text = decl_.textOf(decl_.patterns[name].span);
  PatternId& innermost = innermost_.try_emplace(text, kNone).first->second;
  bindings_.push_back({text, std::exchange(innermost, name)});
}

PatternId LocalScopes::find(std::string_view name) const {
  const auto found = innermost_.find(name);
  return found == innermost_.end() ? kNone : found->second;
}

Reading LocalScopes::readingOf(Span name) {
  const std::string_view text = decl_.textOf(name);
  const Reading reading = topLevel_(text);
  if (reading == Reading::Ordinary && guessReading(text) == Reading::Ordinary) return reading;
  if (find(text) != kNone) return Reading::Ordinary;
  decl_.assumptions.push_back({name, reading});
  return reading;
}

void LocalScopes::leave(std::size_t mark) {
  for (; bindings_.size() > mark; bindings_.pop_back()) {
    innermost_[bindings_.back().name] = bindings_.back().shadowed;
  }
}

}  // namespace dsec
