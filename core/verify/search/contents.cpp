#include "core/verify/search/contents.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <limits>
#include <numeric>
#include <unordered_set>
#include <utility>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxListedValues = 4096;
constexpr std::uint32_t kMaxCellsInOneValue = 3;
constexpr std::uint32_t kUnfoldings = 4;
constexpr CellSet kOnlyAnonymous = 1;

/// The first of each list, then the second of each, and so on.
std::vector<Term> interleaved(const std::vector<std::vector<Term>>& lists) {
  std::size_t total = 0;
  for (const std::vector<Term>& list : lists) total += list.size();
  std::vector<Term> all;
  for (std::size_t index = 0; all.size() < total; ++index) {
    for (const std::vector<Term>& list : lists) {
      if (index < list.size()) all.push_back(list[index]);
    }
  }
  return all;
}

void addLiterals(Model& model, const ir::Pattern& pattern, std::vector<Term>& literals) {
  if (pattern.kind == ir::Pattern::Kind::Int)
    literals.push_back(model.terms.integer(pattern.number));
  if (pattern.kind == ir::Pattern::Kind::String) literals.push_back(model.string(pattern.target));
  for (const ir::Pattern& part : pattern.parts) addLiterals(model, part, literals);
}

bool isConstant(const ir::Program& code, ir::NodeId id) {
  const ir::Node& node = code[id];
  if (node.form != ir::Form::Unary && node.form != ir::Form::Binary) {
    return node.form == ir::Form::Def || node.form == ir::Form::Int ||
           node.form == ir::Form::String;
  }
  return std::all_of(node.parts.begin(), node.parts.end(),
                     [&](ir::NodeId part) { return isConstant(code, part); });
}

/// The constants of the program. Those that it compares with come first.
std::vector<Term> constantsOf(Model& model, ir::NodeId near) {
  std::vector<std::int64_t> order(model.code.nodes.size());
  std::iota(order.begin(), order.end(), 0);
  if (near != kNone) {
    const std::int64_t centre = std::uint32_t{near};
    std::stable_sort(order.begin(), order.end(), [&](std::int64_t left, std::int64_t right) {
      return std::abs(left - centre) < std::abs(right - centre);
    });
  }
  std::vector<Term> compared;
  std::vector<Term> others;
  for (const std::int64_t id : order) {
    const ir::Node& node = model.code.nodes[static_cast<std::size_t>(id)];
    for (const ir::Pattern& pattern : node.patterns) addLiterals(model, pattern, compared);
    others.push_back(model.constantOf(node));
    const bool compares = node.op == Operator::Equal || node.op == Operator::NotEqual ||
                          node.op == Operator::Less || node.op == Operator::LessEqual ||
                          node.op == Operator::Greater || node.op == Operator::GreaterEqual;
    for (const ir::NodeId part : compares ? node.parts : std::vector<ir::NodeId>()) {
      if (isConstant(model.code, part)) compared.push_back(model.stepper.valueOf(part));
    }
  }
  compared.insert(compared.end(), others.begin(), others.end());
  std::erase(compared, kNone);
  return compared;
}

}  // namespace

Contents::Contents(Model& model, std::size_t breadth, ir::NodeId near)
    : model_(model), terms_(model.terms), breadth_(breadth), constants_(constantsOf(model, near)) {}

// Cells with one key have the same candidates.
Term Contents::keyOf(Term cell) {
  return terms_.anonymous(model_.cellTypes.isPlainCell(cell) ? model_.erase(cell) : cell);
}

const Candidates& Contents::of(Term cell, CellSet inUse) {
  const Term type = model_.cellTypes.contentOf(cell);
  const std::uint32_t count = countCellsIn(type);
  CellSet offered = kOnlyAnonymous;
  if (count > 0 && count <= kMaxCellsInOneValue) {
    offered = inUse;
    for (std::uint32_t added = 0; added < count; ++added) offered |= std::bit_floor(~offered);
  }
  const Term key = keyOf(cell);
  std::map<CellSet, Candidates>& known = candidates_[key];
  if (const auto entry = known.find(offered); entry != known.end()) return entry->second;

  Candidates found = valuesOf(type, {offered, kUnfoldings});
  if (!found.complete) {
    found.values = interleaved({learned_[key], found.values});
    if (terms_.tag(cell) == Tag::Var) found.values.insert(found.values.begin(), initialValue(cell));
    narrow(found.values);
  }
  return known[offered] = std::move(found);
}

Term Contents::initialValue(Term var) {
  if (const auto known = initialValues_.find(var); known != initialValues_.end()) {
    return known->second;
  }
  return initialValues_[var] =
             model_.stepper.valueOf(model_.code.vars[terms_.datum(var, 0)].initial);
}

bool Contents::canVary(Term cell) {
  const Term type = model_.cellTypes.contentOf(cell);
  if (terms_.tag(type) != Tag::Tuple && terms_.tag(type) != Tag::Declared) {
    return type != Terms::kUnit;
  }
  const Candidates& all = valuesOf(type, {kOnlyAnonymous, kUnfoldings});
  return !all.complete || all.values.size() > 1;
}

bool Contents::haveOneType(Term first, Term second) {
  const Term type = model_.cellTypes.contentOf(first);
  return first == second || keyOf(first) == keyOf(second) ||
         (type == model_.cellTypes.contentOf(second) && model_.cellTypes.isKnownInFull(type));
}

bool Contents::learn(Term cell, Term value) {
  if (!isWorthLearning(model_.cellTypes.contentOf(cell))) return false;
  const Term key = keyOf(cell);
  value = terms_.anonymous(value);
  std::vector<Term>& values = learned_[key];
  if (std::find(values.begin(), values.end(), value) != values.end()) return false;
  if (values.size() >= breadth_) {
    wasNarrow_ = true;
    return false;
  }
  values.push_back(value);
  return candidates_.erase(key) > 0;
}

bool Contents::isWorthLearning(Term type) {
  const Tag tag = terms_.tag(type);
  if (tag == Tag::ListOf || tag == Tag::Samples) return true;
  if (tag == Tag::Declared) {
    const TypeDefinition& definition = model_.cellTypes.definitionOf(type);
    if (definition.holdsFunction || definition.isRecursive) return true;
  }
  const std::span<const Term> parts = terms_.parts(type);
  return tag != Tag::Cell &&
         std::any_of(parts.begin(), parts.end(), [&](Term part) { return isWorthLearning(part); });
}

// The most cells that a value can have, outside lists and recursive types.
std::uint32_t Contents::countCellsIn(Term type) {
  const Tag tag = terms_.tag(type);
  if (tag == Tag::Cell) return 1;
  const bool isDeclared = tag == Tag::Declared && !model_.cellTypes.definitionOf(type).isRecursive;
  if (tag != Tag::Tuple && !isDeclared) return 0;
  if (const auto known = cellCounts_.find(type); known != cellCounts_.end()) return known->second;
  const bool hasAllParts = !isDeclared || model_.cellTypes.definitionOf(type).isRecord;
  std::uint32_t count = 0;
  for (const Term part :
       isDeclared ? std::span<const Term>(model_.cellTypes.membersOf(type)) : terms_.parts(type)) {
    const std::uint32_t own = part == kNone ? 0 : countCellsIn(part);
    count = std::min(hasAllParts ? count + own : std::max(count, own), kMaxCellsInOneValue + 1);
  }
  return cellCounts_[type] = count;
}

void Contents::narrow(std::vector<Term>& values) {
  std::unordered_set<Term> seen;
  std::erase_if(values, [&](Term value) { return !seen.insert(value).second; });
  if (values.size() <= breadth_) return;
  values.resize(breadth_);
  wasNarrow_ = true;
}

const Candidates& Contents::valuesOf(Term type, Limits limits) {
  const std::tuple key(type, limits.cells, limits.unfoldings);
  if (const auto known = values_.find(key); known != values_.end()) return known->second;
  Candidates found = list(type, limits);
  if (found.values.size() > kMaxListedValues) found.complete = false;
  if (!found.complete) narrow(found.values);
  return values_[key] = std::move(found);
}

Candidates Contents::list(Term type, Limits limits) {
  const Tag tag = terms_.tag(type);
  const std::span<const Term> parts = terms_.parts(type);
  if (tag == Tag::Unit) return {{Terms::kUnit}};
  if (tag == Tag::Bool) return {{Terms::kFalse, Terms::kTrue}};
  if (tag == Tag::Int) return integers();
  if (tag == Tag::String) return strings();
  if (tag == Tag::Tuple) return products(type, parts, limits);
  if (tag == Tag::Declared) return declared(type, limits);
  if (tag == Tag::ListOf) return lists(parts[0], {kOnlyAnonymous, limits.unfoldings});
  if (tag == Tag::Cell) return cells(type, limits.cells);
  return {tag == Tag::Samples ? std::vector(parts.begin(), parts.end()) : std::vector<Term>(),
          false};
}

// Tuples or records. The first few differ in every part, then in one part at a time.
Candidates Contents::products(Term type, std::span<const Term> parts, Limits limits) {
  std::vector<const std::vector<Term>*> options;
  Candidates found;
  std::size_t total = 1;
  std::size_t longest = 0;
  for (const Term part : parts) {
    const Candidates& own = valuesOf(part, limits);
    options.push_back(&own.values);
    total = std::min(total * own.values.size(), kMaxListedValues + 1);
    longest = std::max(longest, own.values.size());
    found.complete &= own.complete && total <= kMaxListedValues;
  }
  const std::size_t wanted = found.complete ? total : std::min(total, breadth_ + 1);
  std::unordered_set<Term> seen;
  const auto offer = [&](const auto& indexOfPart) {
    if (found.values.size() == wanted) return;
    std::vector<Term> values;
    for (const std::vector<Term>* own : options) {
      values.push_back((*own)[indexOfPart(values.size()) % own->size()]);
    }
    const Term value = terms_.tag(type) == Tag::Tuple ? terms_.make(Tag::Tuple, {}, values)
                                                      : model_.cellTypes.record(type, values);
    if (seen.insert(value).second) found.values.push_back(value);
  };
  for (std::size_t index = 0; index < longest; ++index) {
    offer([&](std::size_t /*part*/) { return index; });
    for (std::size_t changed = 0; changed < parts.size(); ++changed) {
      offer([&](std::size_t part) { return part == changed ? index : 0; });
    }
  }
  for (std::size_t number = 0; number < total; ++number) {
    std::size_t rest = number;
    offer([&](std::size_t part) { return std::exchange(rest, rest / options[part]->size()); });
  }
  return found;
}

Candidates Contents::declared(Term type, Limits limits) {
  const TypeDefinition& definition = model_.cellTypes.definitionOf(type);
  if (definition.isRecursive) {
    if (limits.unfoldings == 0) return {{}, false};
    limits = {kOnlyAnonymous, limits.unfoldings - 1};
  }
  const std::vector<Term>& members = model_.cellTypes.membersOf(type);
  if (definition.isRecord) return products(type, members, limits);
  const Candidates noPayload = {{kNone}};
  std::vector<std::vector<Term>> byConstructor;
  bool complete = true;
  std::size_t total = 0;
  for (std::uint32_t member = 0; member < members.size(); ++member) {
    const Candidates& payloads =
        members[member] == kNone ? noPayload : valuesOf(members[member], limits);
    complete &= payloads.complete;
    std::vector<Term>& values = byConstructor.emplace_back();
    for (const Term payload : payloads.values) {
      values.push_back(model_.cellTypes.variant(type, member, payload));
      if (++total > kMaxListedValues) break;
    }
  }
  return {interleaved(byConstructor), complete};
}

Candidates Contents::lists(Term element, Limits limits) {
  std::vector<Term> elements = valuesOf(element, limits).values;
  narrow(elements);
  std::vector<Term> singles;
  std::vector<Term> longer = {Terms::kNil};
  for (const Term head : elements) singles.push_back(terms_.cons(head, Terms::kNil));
  for (std::size_t index = 0; !elements.empty() && index < 3; ++index) {
    const Term tail = index == 0 ? singles.back() : longer.back();
    longer.push_back(terms_.cons(elements[index % elements.size()], tail));
  }
  return {interleaved({longer, singles}), false};
}

Candidates Contents::cells(Term type, CellSet offered) {
  Candidates found{{}, offered != kOnlyAnonymous};
  for (std::uint32_t number = 0; number < model_.code.vars.size(); ++number) {
    const Term var = terms_.make(Tag::Var, {number});
    if (model_.levelOf(var) == model_.levelOf(type) &&
        model_.cellTypes.contentOf(var) == model_.cellTypes.contentOf(type)) {
      found.values.push_back(var);
    }
  }
  for (std::uint32_t number = 0; number < kMaxCells; ++number) {
    if ((offered >> number & 1U) != 0) found.values.push_back(terms_.renamed(type, number));
  }
  return found;
}

Candidates Contents::integers() {
  using Extremes = std::numeric_limits<std::int64_t>;
  std::vector<Term> values = {terms_.integer(0), terms_.integer(1)};
  for (const Term constant : constants_) {
    if (terms_.tag(constant) != Tag::Int) continue;
    const std::int64_t number = terms_.integerOf(constant);
    values.push_back(constant);
    if (number < Extremes::max()) values.push_back(terms_.integer(number + 1));
    if (number > Extremes::min()) values.push_back(terms_.integer(number - 1));
  }
  for (const std::int64_t number :
       {std::int64_t{-1}, std::int64_t{2}, Extremes::max(), Extremes::min()}) {
    values.push_back(terms_.integer(number));
  }
  return {std::move(values), false};
}

Candidates Contents::strings() {
  std::vector<Term> values = {terms_.string("")};
  for (const Term constant : constants_) {
    if (terms_.tag(constant) == Tag::String) values.push_back(constant);
  }
  values.push_back(terms_.string("a"));
  return {std::move(values), false};
}

}  // namespace dsec::verify
