#include "core/verify/semantics/terms.h"

#include <algorithm>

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
  if (facts.depth > kMaxTermDepth) throw TooLarge();

  scratch_.assign({static_cast<std::uint32_t>(tag), data[0], data[1], data[2]});
  scratch_.insert(scratch_.end(), parts.begin(), parts.end());
  const Term term = rows_.intern(scratch_);
  if (term == facts_.size()) facts_.push_back(facts);
  return term;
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

}  // namespace dsec::verify
