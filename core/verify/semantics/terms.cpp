#include "core/verify/semantics/terms.h"

#include <algorithm>
#include <stdexcept>

namespace dsec::verify {

Terms::Terms() {
  make(Tag::Unit);
  make(Tag::Bool, {0});
  make(Tag::Bool, {1});
  make(Tag::Nil);
  make(Tag::Done);
  make(Tag::Cut);
}

Term Terms::make(Tag tag, Data data, std::span<const Term> parts) {
  Facts facts;
  if (tag == Tag::Cell && data[0] != 0) facts.cells = CellSet{1} << data[0];
  for (const Term part : parts) {
    facts.cells |= facts_[part].cells;
    facts.depth = std::max(facts.depth, facts_[part].depth + 1);
  }
  if (facts.depth > kMaxTermDepth) throw TooLargeToFollow();

  scratch_.assign({static_cast<std::uint32_t>(tag), data[0], data[1], data[2]});
  scratch_.insert(scratch_.end(), parts.begin(), parts.end());
  const Term term = rows_.intern(scratch_);
  if (term == facts_.size()) facts_.push_back(facts);
  return term;
}

ValueKind Terms::valueKind(Term value) const {
  switch (tag(value)) {
    case Tag::Unit:
    case Tag::Bool:
    case Tag::Int:
    case Tag::String: return ValueKind::Scalar;
    case Tag::Nil:
    case Tag::Cons: return ValueKind::List;
    case Tag::Tuple: return ValueKind::Tuple;
    case Tag::Record: return ValueKind::Record;
    case Tag::Construct: return ValueKind::Variant;
    case Tag::Closure: return ValueKind::Closure;
    case Tag::Var: return ValueKind::Var;
    case Tag::Cell: return ValueKind::Cell;
    case Tag::Origin:
    case Tag::Frame:
    case Tag::Restore:
    case Tag::Thread:
    case Tag::Done:
    case Tag::Cut:
    case Tag::ListOf:
    case Tag::Declared:
    case Tag::Samples:
    case Tag::Syntax:
    case Tag::Bound: break;
  }
  throw std::logic_error("this term is no value");
}

std::vector<Term> Terms::elementsOf(Term list) const {
  std::vector<Term> elements;
  for (; list != kNil; list = parts(list)[1]) elements.push_back(parts(list)[0]);
  return elements;
}

Term Terms::list(std::span<const Term> elements) {
  Term rest = kNil;
  for (auto last = elements.rbegin(); last != elements.rend(); ++last) rest = cons(*last, rest);
  return rest;
}

Term Terms::integer(std::int64_t value) {
  const auto bits = static_cast<std::uint64_t>(value);
  return make(Tag::Int,
              {static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32U)});
}

std::int64_t Terms::integerOf(Term term) const {
  return static_cast<std::int64_t>(std::uint64_t{datum(term, 1)} << 32U | datum(term, 0));
}

Term Terms::string(const std::string& text) {
  const auto [entry, isNew] = stringNumbers_.try_emplace(text, strings_.size());
  if (isNew) {
    strings_.push_back(&entry->first);
    stringWords_ += text.size() / sizeof(std::uint32_t);
  }
  return make(Tag::String, {entry->second});
}

Term Terms::anonymous(Term term) {
  if (cellsIn(term) == 0) return term;
  if (facts_[term].anonymous != kNone) return facts_[term].anonymous;
  std::vector<Term> inner;
  for (const Term part : parts(term)) inner.push_back(anonymous(part));
  Data own = data(term);
  if (tag(term) == Tag::Cell) own[0] = 0;
  const Term result = make(tag(term), own, inner);
  facts_[term].anonymous = result;
  return result;
}

Term Terms::renamed(Term cell, std::uint32_t number) {
  if (number >= kMaxCells) throw TooLargeToFollow();
  return make(Tag::Cell, {number, datum(cell, 1)}, parts(cell));
}

Term Terms::canonical(Term term) {
  if (cellsIn(term) == 0) return term;
  if (facts_[term].canonical != kNone) return facts_[term].canonical;
  Renumbering renumbering;
  const Term result = renumbered(term, renumbering);
  facts_[term].canonical = result;
  return result;
}

Term Terms::renumbered(Term term, Renumbering& renumbering) {
  if (cellsIn(term) == 0) return term;
  if (tag(term) == Tag::Cell) {
    std::uint32_t& number = renumbering.numbers[datum(term, 0)];
    if (number == 0) number = ++renumbering.count;
    return renamed(term, number);
  }
  if (const auto known = renumbering.done.find(term); known != renumbering.done.end()) {
    return known->second;
  }
  std::vector<Term> inner;
  for (const Term part : parts(term)) inner.push_back(renumbered(part, renumbering));
  return renumbering.done[term] = make(tag(term), data(term), inner);
}

}  // namespace dsec::verify
