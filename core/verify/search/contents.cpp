#include "core/verify/search/contents.h"

#include <algorithm>
#include <limits>
#include <unordered_set>

#include "core/verify/semantics/shapes.h"

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxListedTuples = 4096;

bool shapeVaries(const Terms& terms, Term shape) {
  if (terms.tag(shape) != Tag::Tuple) return shape != Terms::kUnit && shape != Terms::kNil;
  return shapeVaries(terms, terms.parts(shape)[0]) || shapeVaries(terms, terms.parts(shape)[1]);
}

std::vector<Term> interleaved(const std::vector<Term>& first, const std::vector<Term>& second) {
  std::vector<Term> both;
  for (std::size_t index = 0; index < std::max(first.size(), second.size()); ++index) {
    if (index < first.size()) both.push_back(first[index]);
    if (index < second.size()) both.push_back(second[index]);
  }
  return both;
}

}  // namespace

const Candidates& Contents::of(Term cell, CellSet names) {
  Program& program = machine_.program;
  const Term shape = contentShapeOf(program, cell);
  const bool holdsCell = program.terms.tag(shape) == Tag::Cell;
  const std::pair key(program.terms.anonymous(cell), holdsCell ? names : 0);
  if (const auto known = candidates_.find(key); known != candidates_.end()) return known->second;

  Candidates found = holdsCell ? cells(shape, names) : samplesOf(shape);
  if (!found.complete) {
    found.values = interleaved(learned_[key.first], found.values);
    if (program.terms.tag(cell) == Tag::Var) {
      const Program::Var& var = program.vars[program.terms.datum(cell, 0)];
      found.values.insert(found.values.begin(), machine_.stepper.initialValue(var));
    }
    narrow(found.values);
  }
  return candidates_[key] = std::move(found);
}

bool Contents::canVary(Term cell) const {
  return shapeVaries(machine_.program.terms, contentShapeOf(machine_.program, cell));
}

bool Contents::dependsOnOrigin(Term cell) {
  Terms& terms = machine_.program.terms;
  return terms.tag(cell) == Tag::Cell && !isExactShape(terms, terms.parts(cell)[0]);
}

bool Contents::learn(Term cell, Term value) {
  if (isExactShape(machine_.program.terms, contentShapeOf(machine_.program, cell))) return false;
  std::vector<Term>& values = learned_[cell];
  if (std::find(values.begin(), values.end(), value) != values.end()) return false;
  if (values.size() >= breadth_) {
    wasNarrow_ = true;
    return false;
  }
  values.push_back(value);
  // It matters only if the cell has been read.
  return candidates_.erase({cell, 0}) > 0;
}

void Contents::narrow(std::vector<Term>& values) {
  std::unordered_set<Term> seen;
  std::erase_if(values, [&](Term value) { return !seen.insert(value).second; });
  if (values.size() <= breadth_) return;
  values.resize(breadth_);
  wasNarrow_ = true;
}

Candidates Contents::samplesOf(Term shape) {
  const Terms& terms = machine_.program.terms;
  const std::span<const Term> parts = terms.parts(shape);
  switch (terms.tag(shape)) {
    case Tag::Bool: return {{Terms::kFalse, Terms::kTrue}};
    case Tag::Int: return integers();
    case Tag::String: return strings();
    case Tag::Tuple: return tuples(shape);
    case Tag::ListOf: return lists(parts[0]);
    case Tag::Cell: return {cells(shape, 1).values, false};
    case Tag::Samples: return {{parts.begin(), parts.end()}, false};
    default: return {{shape}};
  }
}

Candidates Contents::tuples(Term shape) {
  Terms& terms = machine_.program.terms;
  const Candidates firsts = samplesOf(terms.parts(shape)[0]);
  const Candidates rests = samplesOf(terms.parts(shape)[1]);
  Candidates found;
  found.complete = firsts.complete && rests.complete &&
                   firsts.values.size() * rests.values.size() <= kMaxListedTuples;
  // By diagonals, so that the first few differ in every element.
  const std::size_t wanted = found.complete ? kMaxListedTuples : breadth_ + 1;
  const std::size_t diagonals = firsts.values.size() + rests.values.size();
  for (std::size_t sum = 0; sum < diagonals && found.values.size() < wanted; ++sum) {
    for (std::size_t index = 0; index <= sum && index < firsts.values.size(); ++index) {
      if (sum - index >= rests.values.size()) continue;
      found.values.push_back(
          terms.make(Tag::Tuple, {}, {firsts.values[index], rests.values[sum - index]}));
    }
  }
  return found;
}

Candidates Contents::lists(Term element) {
  Terms& terms = machine_.program.terms;
  std::vector<Term> elements = samplesOf(element).values;
  narrow(elements);
  std::vector<Term> singles;
  std::vector<Term> longer = {Terms::kNil};
  for (const Term head : elements)
    singles.push_back(terms.make(Tag::Cons, {}, {head, Terms::kNil}));
  for (std::size_t index = 0; !elements.empty() && index < 3; ++index) {
    const Term tail = index == 0 ? singles.back() : longer.back();
    longer.push_back(terms.make(Tag::Cons, {}, {elements[index % elements.size()], tail}));
  }
  return {interleaved(longer, singles), false};
}

Candidates Contents::cells(Term shape, CellSet names) {
  Program& program = machine_.program;
  Candidates found;
  for (std::uint32_t number = 0; number < program.vars.size(); ++number) {
    const Program::Var& var = program.vars[number];
    if (var.level == levelOfCell(program, shape) && var.shape == contentShapeOf(program, shape)) {
      found.values.push_back(program.terms.make(Tag::Var, {number}));
    }
  }
  for (std::uint32_t number = 0; number < kMaxCells; ++number) {
    if ((names >> number & 1U) != 0)
      found.values.push_back(machine_.stepper.numbered(shape, number));
  }
  return found;
}

Candidates Contents::integers() {
  using Limits = std::numeric_limits<std::int64_t>;
  Terms& terms = machine_.program.terms;
  std::vector<Term> values = {terms.integer(0), terms.integer(1)};
  for (const Term constant : machine_.program.constants) {
    if (terms.tag(constant) != Tag::Int) continue;
    const std::int64_t number = terms.integerOf(constant);
    values.push_back(constant);
    if (number < Limits::max()) values.push_back(terms.integer(number + 1));
    if (number > Limits::min()) values.push_back(terms.integer(number - 1));
  }
  for (const std::int64_t number :
       {std::int64_t{-1}, std::int64_t{2}, Limits::max(), Limits::min()}) {
    values.push_back(terms.integer(number));
  }
  narrow(values);
  return {std::move(values), false};
}

Candidates Contents::strings() {
  Terms& terms = machine_.program.terms;
  std::vector<Term> values = {terms.string("")};
  for (const Term constant : machine_.program.constants) {
    if (terms.tag(constant) == Tag::String) values.push_back(constant);
  }
  values.push_back(terms.string("a"));
  narrow(values);
  return {std::move(values), false};
}

}  // namespace dsec::verify
