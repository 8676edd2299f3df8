#include "core/verify/semantics/eraser.h"

#include <algorithm>
#include <stdexcept>

namespace dsec::verify {

using ir::Form;

Term Eraser::eraseValue(Term value, std::uint32_t depth) {
  const Tag tag = terms_.tag(value);
  const std::span<const Term> parts = terms_.parts(value);
  if (parts.empty() && tag != Tag::Closure) return value;
  if (const auto known = erased_.find(value); known != erased_.end()) return known->second;
  Term erased = kNone;
  if (tag == Tag::Closure) {
    Closure closure{terms_.datum(value, 0), parts, {}};
    erased = eraseCode(closure.fun, closure, depth);
  } else if (tag == Tag::Cell) {
    erased = cellTypes_.nameOf(value);
  } else {
    std::vector<Term> inner;
    for (const Term part : parts) inner.push_back(eraseValue(part, depth + 1));
    erased = terms_.make(tag, terms_.data(value), inner);
  }
  return erased_[value] = erased;
}

Term Eraser::eraseName(ir::Name name, const Closure& closure, std::uint32_t depth) {
  const auto binder = std::find(closure.binders.rbegin(), closure.binders.rend(), name);
  if (binder != closure.binders.rend()) {
    return terms_.make(Tag::Bound, {static_cast<std::uint32_t>(binder - closure.binders.rbegin())});
  }
  const std::vector<ir::Name>& free = program_.freeNames.in(closure.fun);
  const auto index = std::lower_bound(free.begin(), free.end(), name) - free.begin();
  return eraseValue(closure.captured[static_cast<std::size_t>(index)], depth);
}

void Eraser::addSlots(const std::vector<std::uint32_t>& slots, std::vector<Term>& parts) {
  for (const std::uint32_t slot : slots) parts.push_back(terms_.integer(slot));
}

// All of a pattern but the spelling of its names.
Term Eraser::erasePattern(const ir::Pattern& pattern) {
  std::vector<Term> parts = {terms_.integer(pattern.number)};
  for (const ir::Pattern& part : pattern.parts) parts.push_back(erasePattern(part));
  addSlots(pattern.slots, parts);
  return terms_.make(Tag::Syntax, {kNone, static_cast<std::uint32_t>(pattern.kind), pattern.target},
                     parts);
}

std::vector<Term> Eraser::eraseParts(const ir::Node& node, Closure& closure, std::uint32_t depth) {
  const std::size_t firstArm = node.parts.size() - node.patterns.size();
  std::vector<Term> parts;
  for (std::size_t index = 0; index < node.parts.size(); ++index) {
    const std::size_t outer = closure.binders.size();
    if (index >= firstArm) {
      const ir::Pattern& pattern = node.patterns[index - firstArm];
      parts.push_back(erasePattern(pattern));
      if (node.name != kNone) closure.binders.push_back(node.name);
      ir::addBoundNames(pattern, closure.binders);
    }
    parts.push_back(eraseCode(node.parts[index], closure, depth + 1));
    closure.binders.resize(outer);
  }
  return parts;
}

// Code that builds data is erased like that data, so `fun _ -> (1, 2)` equals `fun _ -> pair` where
// `pair` is `(1, 2)`.
Term Eraser::eraseCode(ir::NodeId id, Closure& closure, std::uint32_t depth) {
  if (depth > kMaxTermDepth) throw TooLargeToFollow();
  const ir::Node& node = program_.code[id];
  const auto parts = [&] { return eraseParts(node, closure, depth); };
  const auto syntax = [&](std::uint32_t label) {
    std::vector<Term> all = parts();
    addSlots(node.slots, all);
    return terms_.make(Tag::Syntax, {static_cast<std::uint32_t>(node.form), label, node.target},
                       all);
  };
  switch (node.form) {
    case Form::Unit:
    case Form::Bool:
    case Form::Int:
    case Form::String:
    case Form::Var: return program_.constantOf(node);
    case Form::Local: return eraseName(node.name, closure, depth + 1);
    case Form::Tuple: return terms_.make(Tag::Tuple, {}, parts());
    case Form::List: return terms_.list(parts());
    case Form::Cons: return terms_.make(Tag::Cons, {}, parts());
    case Form::Construct: return terms_.make(Tag::Construct, {node.target}, parts());
    case Form::Record:
      // The order of the fields is the order of their evaluation.
      if (!std::is_sorted(node.slots.begin(), node.slots.end())) return syntax(0);
      return terms_.make(Tag::Record, {node.target}, parts());
    case Form::Unary:
    case Form::Binary: return syntax(static_cast<std::uint32_t>(node.op));
    case Form::Ref:
    case Form::Spawn: return syntax(node.level);
    case Form::Flow:
    case Form::Allowed: return syntax(node.policy);
    case Form::Apply: return syntax(node.isStep ? 1 : 0);
    case Form::Def:
    case Form::Fun:
    case Form::Update:
    case Form::Field:
    case Form::Deref:
    case Form::Assign:
    case Form::Match:
    case Form::If:
    case Form::Sequence:
    case Form::While:
    case Form::Atomic: return syntax(0);
  }
  throw std::logic_error("a node of no known form");
}

}  // namespace dsec::verify
