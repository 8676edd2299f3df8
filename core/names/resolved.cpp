#include "core/names/resolved.h"

#include <utility>

namespace dsec {

Resolved::Resolved(const Decl& decl, std::vector<Target> targets, Lattice& lattice)
    : decl_(&decl), lattice_(&lattice), targets_(std::move(targets)) {
  for (UseId use = 0; use < targets_.size(); ++use) {
    const Meaning* meaning = std::exchange(targets_[use].meaning, nullptr);
    if (targets_[use].peer != kNone) continue;
    if (meaning == nullptr ||
        (meaning->kind != DeclKind::Blank && !canPlay(meaning->kind, decl.uses[use].role))) {
      unknown_.push_back(use);
    } else if (meaning->state == Meaning::State::Sound) {
      targets_[use].meaning = meaning;
    } else {
      usesBroken_ = true;
      usesTooLarge_ |= meaning->state == Meaning::State::TooLarge;
    }
  }
}

LevelId Resolved::level(LevelExprId id) const {
  if (id == kNone) return kNone;
  const LevelExpr& level = decl_->levels[id];
  if (level.kind == LevelExpr::Kind::Error) return kNone;
  if (level.kind == LevelExpr::Kind::Public) return kPublic;
  std::vector<PrincipalId> readers;
  for (const UseId use : decl_->linked(level.uses)) {
    const Meaning* meaning = meaningOf(use);
    if (meaning == nullptr) return kNone;
    if (level.uses.count == 1) return meaning->level;
    readers.push_back(meaning->principal);
  }
  return lattice_->level(std::move(readers));
}

PolicyId Resolved::policy(PolicyExprId id) const {
  if (id == kNone) return kNone;
  const Slice terms = decl_->policies[id].terms;
  std::vector<FlowPair> pairs;
  for (std::uint32_t index = terms.first; index < terms.first + terms.count; ++index) {
    const PolicyTerm& term = decl_->policyTerms[index];
    if (term.kind == PolicyTerm::Kind::All) {
      pairs.emplace_back();
      continue;
    }
    const Meaning* from = term.kind == PolicyTerm::Kind::Error ? nullptr : meaningOf(term.from);
    if (from == nullptr) return kNone;
    if (term.kind == PolicyTerm::Kind::Named) {
      if (terms.count == 1) return from->policy;
      const auto named = lattice_->pairsOf(from->policy);
      pairs.insert(pairs.end(), named.begin(), named.end());
    } else if (term.to == kNone) {
      pairs.push_back({from->principal, kEveryone});
    } else if (const Meaning* to = meaningOf(term.to)) {
      pairs.push_back({from->principal, to->principal});
    } else {
      return kNone;
    }
  }
  return lattice_->policy(std::move(pairs));
}

std::optional<Bound> Resolved::bound(Slice items) const {
  Bound made;
  for (const BoundItem& item : std::span(decl_->boundItems).subspan(items.first, items.count)) {
    const LevelId named = level(item.level);
    const PolicyId pairs = policy(item.policy);
    if (named == kNone && pairs == kNone) return std::nullopt;
    switch (item.kind) {
      case BoundItem::Kind::Reads: made.reads.push_back(named); break;
      case BoundItem::Kind::Writes: made.writes.push_back(named); break;
      case BoundItem::Kind::Termination: made.termination.push_back(named); break;
      case BoundItem::Kind::Position: made.position.push_back(named); break;
      case BoundItem::Kind::Requires: made.required = lattice_->unite(made.required, pairs); break;
      case BoundItem::Kind::Declares: made.declares = lattice_->unite(made.declares, pairs); break;
    }
  }
  return made;
}

std::uint32_t Resolved::variable(TypeExprId id) const {
  if (decl_->kind != DeclKind::Type) return id;
  const std::string_view name = decl_->textOf(decl_->types[id].span);
  for (std::uint32_t index = 0; index < decl_->typeParameters.size(); ++index) {
    if (decl_->textOf(decl_->typeParameters[index]) == name) return index;
  }
  return kNone;
}

WrittenTypePtr Resolved::type(TypeExprId id) const {
  if (id == kNone) return finished({});
  const TypeExpr& written = decl_->types[id];
  WrittenType made;
  for (const TypeExprId part : decl_->linked(written.parts)) made.parts.push_back(type(part));
  switch (written.kind) {
    case TypeExpr::Kind::Error: return finished({});
    case TypeExpr::Kind::Unit: made.kind = ShapeKind::Unit; break;
    case TypeExpr::Kind::Bool: made.kind = ShapeKind::Bool; break;
    case TypeExpr::Kind::Int: made.kind = ShapeKind::Int; break;
    case TypeExpr::Kind::String: made.kind = ShapeKind::String; break;
    case TypeExpr::Kind::Variable: made.variable = variable(id); break;
    case TypeExpr::Kind::Tuple: made.kind = ShapeKind::Tuple; break;
    case TypeExpr::Kind::List: made.kind = ShapeKind::List; break;
    case TypeExpr::Kind::Ref:
      made.kind = ShapeKind::Ref;
      made.level = level(written.level);
      break;
    case TypeExpr::Kind::Arrow:
      made.kind = ShapeKind::Arrow;
      if (written.bound.count == 0) break;
      made.bound = bound(written.bound);
      made.hasBrokenBound = !made.bound;
      break;
    case TypeExpr::Kind::Named: {
      const Meaning* named = meaningOf(written.use);
      if (named == nullptr || named->parameterCount != made.parts.size()) return finished({});
      return substituted(named->written, made.parts);
    }
  }
  return finished(std::move(made));
}

}  // namespace dsec
