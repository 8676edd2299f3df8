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

}  // namespace dsec
