#include "core/verify/witness/comparison.h"

#include <algorithm>
#include <span>

namespace dsec::verify {

bool Comparison::mayLearn(const Taken& step, LevelId level) const {
  const bool goesByDomain = property_ == Property::NonInterference;
  const PolicyId policy = goesByDomain ? model_.allows[step.actions[0].domain] : step.inForce;
  return sees(model_.lattice().readers(policy, level));
}

bool Comparison::isSame(Term first, Term second) const {
  if (model_.erase(first) == model_.erase(second)) return true;
  const Tag tag = terms_.tag(first);
  if (tag != terms_.tag(second) || terms_.data(first) != terms_.data(second)) return false;
  const std::span<const Term> own = terms_.parts(first);
  const std::span<const Term> theirs = terms_.parts(second);
  if (tag == Tag::Cell) {
    return terms_.cellsIn(first) != 0 && own[1] != Terms::kNil && theirs[1] != Terms::kNil &&
           terms_.data(own[1]) == terms_.data(theirs[1]);
  }
  return std::equal(own.begin(), own.end(), theirs.begin(), theirs.end(),
                    [&](Term one, Term other) { return isSame(one, other); });
}

Term Comparison::contentIn(const Store& store, Term cell) const {
  for (const Content& content : store) {
    if (isSame(content.cell, cell)) return content.value;
  }
  return kNone;
}

Store Comparison::foundBy(const Taken& step) const {
  Store found;
  Store touched;
  for (const Action& action : step.actions) {
    if (action.cell == kNone || contentIn(touched, action.cell) != kNone) continue;
    touched.push_back({kNone, action.cell, action.value});
    if (action.act == Act::Read) found.push_back(touched.back());
  }
  return found;
}

std::vector<std::size_t> Comparison::changesBy(const Taken& step, const Store& before) const {
  std::vector<std::size_t> changes;
  if (step.isEndless) return changes;
  Store later;
  for (std::size_t index = step.actions.size(); index-- > 0;) {
    const Action& action = step.actions[index];
    if (action.act == Act::Spawn && sees(action.level)) changes.push_back(index);
    if (!action.stores() || !sees(action.level) || contentIn(later, action.cell) != kNone) continue;
    later.push_back({kNone, action.cell, action.value});
    const Term old = contentIn(before, action.cell);
    const bool isIdle = action.act == Act::Write && (action.value == Terms::kUnit ||
                                                     (old != kNone && isSame(old, action.value)));
    if (!isIdle) changes.push_back(index);
  }
  return changes;
}

std::vector<std::size_t> Comparison::unmatched(const Taken& step, const Taken& other,
                                               const Store& before) const {
  const std::vector<std::size_t> theirs = changesBy(other, before);
  std::vector<std::size_t> changes = changesBy(step, before);
  std::erase_if(changes, [&](std::size_t own) {
    return std::any_of(theirs.begin(), theirs.end(), [&](std::size_t their) {
      return isSameChange(step.actions[own], other.actions[their]);
    });
  });
  return changes;
}

bool Comparison::sees(LevelId level) const { return model_.lattice().flowsTo(level, observer_); }

bool Comparison::isSameChange(const Action& one, const Action& other) const {
  if (one.stores() != other.stores() || one.level != other.level) return false;
  if (!one.stores()) return model_.code[one.node].target == model_.code[other.node].target;
  return isSame(one.cell, other.cell) && isSame(one.value, other.value);
}

}  // namespace dsec::verify
