#include "core/verify/semantics/evaluator.h"

#include <algorithm>
#include <iterator>
#include <stdexcept>

#include "core/verify/semantics/operators.h"

namespace dsec::verify {
namespace {

using ir::Form;

constexpr std::size_t kMaxWorkBetweenSteps = 1'000'000;
constexpr std::uint32_t kMaxNestedValues = 2'000;

/// How many leading parts are evaluated before the node itself does anything.
std::size_t operandCount(const ir::Node& node) {
  switch (node.form) {
    case Form::Unit:
    case Form::Bool:
    case Form::Int:
    case Form::String:
    case Form::Local:
    case Form::Var:
    case Form::Def:
    case Form::Fun:
    case Form::While:
    case Form::Flow:
    case Form::Allowed:
    case Form::Spawn:
    case Form::Atomic: return 0;
    case Form::Match:
    case Form::If: return 1;
    case Form::Sequence: return node.parts.size() - 1;
    case Form::Tuple:
    case Form::List:
    case Form::Cons:
    case Form::Construct:
    case Form::Record:
    case Form::Update:
    case Form::Field:
    case Form::Unary:
    case Form::Binary:
    case Form::Deref:
    case Form::Ref:
    case Form::Assign:
    case Form::Apply: return node.parts.size();
  }
  throw std::logic_error("a node of no known form");
}

void fill(Scope& scope, Annotations::Context context, const std::vector<ir::Name>& names,
          std::span<const Term> values) {
  scope.context = context;
  scope.values.clear();
  for (std::size_t index = 0; index < names.size(); ++index) {
    scope.values.emplace_back(names[index], values[index]);
  }
}

}  // namespace

Term Scope::operator[](ir::Name name) const {
  return std::lower_bound(values.begin(), values.end(), std::pair(name, Term{0}))->second;
}

void Scope::bind(ir::Name name, Term value) {
  const auto place = std::lower_bound(values.begin(), values.end(), std::pair(name, Term{0}));
  if (place != values.end() && place->first == name) {
    place->second = value;
  } else {
    values.insert(place, {name, value});
  }
}

void Evaluator::start(Control& control, ir::NodeId body) {
  enter(control, body);
  settle(control);
}

void Evaluator::takeStep(Control& control, Term answer) {
  complete(control, answer);
  settle(control);
}

void Evaluator::finishNode(Control& control, Term value) {
  give(control, value);
  settle(control);
}

Term Evaluator::valueOf(ir::NodeId id, Scope scope) {
  struct Nesting {
    std::uint32_t& depth;
    ~Nesting() { --depth; }
  };
  const Nesting nesting{++depth_};
  if (depth_ > kMaxNestedValues) throw TooLargeToFollow();
  Control control{.scope = std::move(scope)};
  start(control, id);
  if (control.result == kNone) throw std::logic_error("a value takes a step");
  return control.result;
}

void Evaluator::settle(Control& control) {
  const std::size_t limit = work_ + kMaxWorkBetweenSteps;
  while (control.result == kNone) {
    if (++work_ > limit) throw TooLargeToFollow();
    const ir::Node& node = program_.code[control.node];
    if (control.started < operandCount(node)) {
      startNextPart(control);
    } else if (node.isStep) {
      return;
    } else {
      complete(control, kNone);
    }
  }
}

void Evaluator::enter(Control& control, ir::NodeId id) {
  control.node = id;
  control.started = 0;
  control.operands = Terms::kNil;
  const auto marked = program_.marks.find(id);
  if (marked == program_.marks.end() || (marked->second & ~control.marks) == 0) return;
  control.below = terms_.make(Tag::Restore, {control.inForce, control.marks}, {control.below});
  control.marks |= marked->second;
}

void Evaluator::startNextPart(Control& control) {
  const ir::NodeId id = program_.code[control.node].parts[control.started++];
  const ir::Node& part = program_.code[id];
  // A name or a literal needs no frame.
  const bool isName = part.form == Form::Local || part.form == Form::Def;
  const Term value = isName ? valueOfName(part, control.scope) : program_.constantOf(part);
  if (value != kNone) return receive(control, value);
  control.below = freeze(control);
  enter(control, id);
}

// The node has all its operands.
void Evaluator::complete(Control& control, Term answer) {
  const ir::Node& node = program_.code[control.node];
  std::vector<Term> operands = terms_.elementsOf(control.operands);
  std::reverse(operands.begin(), operands.end());
  switch (node.form) {
    case Form::Unit:
    case Form::Bool:
    case Form::Int:
    case Form::String:
    case Form::Var: return give(control, program_.constantOf(node));
    case Form::Local:
    case Form::Def: return give(control, valueOfName(node, control.scope));
    case Form::Fun: return give(control, closureOf(control.node, control.scope));
    case Form::Tuple: return give(control, terms_.make(Tag::Tuple, {}, operands));
    case Form::List: return give(control, terms_.list(operands));
    case Form::Cons: return give(control, terms_.cons(operands[0], operands[1]));
    case Form::Construct:
      return give(control, terms_.make(Tag::Construct, {node.target}, operands));
    case Form::Record:
    case Form::Update: return give(control, recordOf(node, operands));
    case Form::Field: return give(control, terms_.parts(operands[0])[node.slots[0]]);
    case Form::Unary:
    case Form::Binary: return give(control, applyOperator(terms_, node.op, operands));
    case Form::Deref:
    case Form::Ref: return give(control, answer);
    case Form::Assign:
    case Form::Spawn: return give(control, Terms::kUnit);
    case Form::Apply: return call(control, operands[0], operands[1]);
    case Form::Match:
      if (node.patterns.size() > 1) note(control, Act::Branch, operands[0]);
      return enterArm(control, node, operands[0]);
    case Form::If:
      note(control, Act::Branch, operands[0]);
      return enter(control, node.parts[operands[0] == Terms::kTrue ? 1 : 2]);
    case Form::Allowed: return enter(control, node.parts[answer == Terms::kTrue ? 0 : 1]);
    case Form::Sequence:
    case Form::Atomic: return enter(control, node.parts.back());
    case Form::While: return startNextPart(control);
    case Form::Flow: return enterFlow(control, node);
  }
}

void Evaluator::give(Control& control, Term value) {
  for (; terms_.tag(control.below) == Tag::Restore;
       control.below = terms_.parts(control.below)[0]) {
    control.inForce = terms_.datum(control.below, 0);
    control.marks = terms_.datum(control.below, 1);
  }
  if (control.below == Terms::kNil) {
    control.result = value;
    return;
  }
  thaw(control, control.below);
  receive(control, value);
}

// The part that was started last has this value.
void Evaluator::receive(Control& control, Term value) {
  const Form form = program_.code[control.node].form;
  if (form == Form::Sequence) return;
  if (form != Form::While) {
    control.operands = terms_.cons(value, control.operands);
    return;
  }
  const bool bodyHasEnded = control.started == 2;
  if (bodyHasEnded) {
    control.started = 0;
    return;
  }
  note(control, Act::Branch, value);
  if (value == Terms::kTrue) return startNextPart(control);
  give(control, Terms::kUnit);
}

// A `flow` that adds nothing leaves no frame, so a function that loops inside one has few states.
void Evaluator::enterFlow(Control& control, const ir::Node& flow) {
  Lattice& lattice = program_.lattice();
  const PolicyId inside = lattice.unite(control.inForce, flow.policy);
  if (inside != control.inForce) {
    control.below = terms_.make(Tag::Restore, {control.inForce, control.marks}, {control.below});
    control.inForce = inside;
  }
  control.entered = lattice.unite(control.entered, flow.policy);
  note(control, Act::EnterFlow, kNone);
  enter(control, flow.parts[0]);
}

void Evaluator::enterArm(Control& control, const ir::Node& node, Term value) {
  const std::size_t firstArm = node.parts.size() - node.patterns.size();
  for (std::size_t arm = 0; arm < node.patterns.size(); ++arm) {
    if (matches(node.patterns[arm], value, control.scope)) {
      return enter(control, node.parts[firstArm + arm]);
    }
  }
  throw std::logic_error("a value matches no arm of a complete match");
}

void Evaluator::call(Control& control, Term closure, Term argument) {
  if (terms_.tag(closure) != Tag::Closure) throw std::logic_error("a well-typed thread is stuck");
  const ir::NodeId id = terms_.datum(closure, 0);
  const ir::Node& fun = program_.code[id];
  fill(control.scope, terms_.datum(closure, 1), program_.freeNames.in(id), terms_.parts(closure));
  if (fun.name != kNone) control.scope.bind(fun.name, closure);
  enterArm(control, fun, argument);
}

void Evaluator::note(const Control& control, Act act, Term value) const {
  if (control.trace == nullptr) return;
  control.trace->push_back(
      {act, control.node, control.domain, control.inForce, control.marks, kNone, value});
}

Term Evaluator::suspend(const Control& control) {
  if (control.result != kNone) return Terms::kDone;
  return terms_.make(Tag::Thread, {control.domain, control.inForce, control.marks},
                     {freeze(control)});
}

Control Evaluator::resume(Term thread) {
  Control control{terms_.datum(thread, 0), terms_.datum(thread, 1), terms_.datum(thread, 2)};
  thaw(control, terms_.parts(thread)[0]);
  return control;
}

// A frame keeps only the names that it still needs, so that states which differ in dead values
// are one state.
Term Evaluator::freeze(const Control& control) {
  const std::vector<ir::Name>& names = namesNeeded(control.node, control.started);
  std::vector<Term> parts;
  parts.reserve(2 + names.size());
  parts.push_back(control.below);
  parts.push_back(control.operands);
  for (const ir::Name name : names) parts.push_back(control.scope[name]);
  return terms_.make(Tag::Frame, {control.node, control.started, control.scope.context}, parts);
}

void Evaluator::thaw(Control& control, Term frame) {
  const std::span<const Term> parts = terms_.parts(frame);
  control.node = terms_.datum(frame, 0);
  control.started = terms_.datum(frame, 1);
  control.below = parts[0];
  control.operands = parts[1];
  fill(control.scope, terms_.datum(frame, 2), namesNeeded(control.node, control.started),
       parts.subspan(2));
}

const std::vector<ir::Name>& Evaluator::namesNeeded(ir::NodeId id, std::uint32_t started) {
  const ir::Node& node = program_.code[id];
  if (node.form == Form::While) return program_.freeNames.in(id);
  std::vector<std::vector<ir::Name>>& needed = namesNeeded_[id];
  if (!needed.empty()) return needed[started];
  needed.resize(node.parts.size() + 1);
  const std::size_t firstArm = node.parts.size() - node.patterns.size();
  for (std::size_t part = node.parts.size(); part-- > 0;) {
    std::vector<ir::Name> own = program_.freeNames.in(node.parts[part]);
    std::vector<ir::Name> bound;
    if (part >= firstArm) ir::addBoundNames(node.patterns[part - firstArm], bound);
    for (const ir::Name name : bound) std::erase(own, name);
    std::set_union(own.begin(), own.end(), needed[part + 1].begin(), needed[part + 1].end(),
                   std::back_inserter(needed[part]));
  }
  return needed[started];
}

bool Evaluator::matches(const ir::Pattern& pattern, Term value, Scope& scope) {
  using Kind = ir::Pattern::Kind;
  const auto partsMatch = [&] {
    for (std::size_t index = 0; index < pattern.parts.size(); ++index) {
      const std::size_t slot = pattern.kind == Kind::Record ? pattern.slots[index] : index;
      if (!matches(pattern.parts[index], terms_.parts(value)[slot], scope)) return false;
    }
    return true;
  };
  switch (pattern.kind) {
    case Kind::Any: return true;
    case Kind::Name: scope.bind(pattern.name, value); return true;
    case Kind::Bool: return value == Terms::boolean(pattern.number != 0);
    case Kind::Int: return terms_.integerOf(value) == pattern.number;
    case Kind::String: return terms_.stringOf(value) == program_.code.strings[pattern.target];
    case Kind::Tuple:
    case Kind::Record: return partsMatch();
    case Kind::Cons: return value != Terms::kNil && partsMatch();
    case Kind::Constructor: return terms_.datum(value, 0) == pattern.target && partsMatch();
    case Kind::List:
      for (const ir::Pattern& part : pattern.parts) {
        if (value == Terms::kNil || !matches(part, terms_.parts(value)[0], scope)) return false;
        value = terms_.parts(value)[1];
      }
      return value == Terms::kNil;
  }
  throw std::logic_error("a pattern of no known kind");
}

Term Evaluator::valueOfName(const ir::Node& name, const Scope& scope) {
  const Annotations::Context context =
      name.needsContext ? program_.annotations->enter(name.decl, name.expr, scope.context)
                        : Annotations::kRoot;
  if (name.form == Form::Local) {
    if (!name.needsContext) return scope[name.name];
    Scope inner{context, scope.values};
    matches(name.patterns[0], valueOf(name.parts[0], inner), inner);
    return inner[name.name];
  }
  const std::uint64_t key = std::uint64_t{name.target} << 32U | context;
  if (const auto known = defValues_.find(key); known != defValues_.end()) return known->second;
  const Term value = valueOf(program_.code.defs[name.target].body, {context, {}});
  defValues_[key] = value;
  return value;
}

Term Evaluator::closureOf(ir::NodeId fun, const Scope& scope) {
  std::vector<Term> captured;
  for (const ir::Name name : program_.freeNames.in(fun)) captured.push_back(scope[name]);
  return terms_.make(Tag::Closure, {fun, scope.context}, captured);
}

Term Evaluator::recordOf(const ir::Node& node, const std::vector<Term>& operands) {
  const bool isUpdate = node.form == Form::Update;
  std::vector<Term> fields(node.slots.size());
  if (isUpdate) fields.assign(terms_.parts(operands[0]).begin(), terms_.parts(operands[0]).end());
  for (std::size_t index = 0; index < node.slots.size(); ++index) {
    fields[node.slots[index]] = operands[index + (isUpdate ? 1 : 0)];
  }
  return terms_.make(Tag::Record, {node.target}, fields);
}

}  // namespace dsec::verify
