#include "core/verify/semantics/stepper.h"

#include <algorithm>
#include <stdexcept>

#include "core/verify/semantics/shapes.h"

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxValueNodes = 1'000'000;
constexpr std::size_t kMaxStringBytes = 1U << 16U;

std::uint64_t pairKey(std::uint32_t high, std::uint32_t low) {
  return std::uint64_t{high} << 32U | low;
}

std::int64_t arithmetic(Operator op, std::int64_t left, std::int64_t right) {
  const auto a = static_cast<std::uint64_t>(left);
  const auto b = static_cast<std::uint64_t>(right);
  switch (op) {
    case Operator::Add: return static_cast<std::int64_t>(a + b);
    case Operator::Subtract: return static_cast<std::int64_t>(a - b);
    case Operator::Multiply: return static_cast<std::int64_t>(a * b);
    // Dividing the least int by -1 would trap.
    case Operator::Divide:
      return right == 0 ? 0 : right == -1 ? static_cast<std::int64_t>(0 - a) : left / right;
    default: return right == 0 ? left : right == -1 ? 0 : left % right;
  }
}

bool fitsConstruct(const Terms& terms, Form form, Term firstOperand) {
  const Tag tag = terms.tag(firstOperand);
  switch (form) {
    case Form::Deref:
    case Form::Assign: return tag == Tag::Var || tag == Tag::Cell;
    case Form::Apply: return tag == Tag::Closure;
    case Form::If: return tag == Tag::Bool;
    case Form::Unary:
    case Form::Binary: return tag == Tag::Bool || tag == Tag::Int || tag == Tag::String;
    default: return true;
  }
}

Term applyOperator(Terms& terms, Operator op, Term left, Term right) {
  const auto number = [&](Term term) { return terms.integerOf(term); };
  switch (op) {
    case Operator::Not: return Terms::boolean(right == Terms::kFalse);
    case Operator::Negate: return terms.integer(arithmetic(Operator::Subtract, 0, number(right)));
    case Operator::Equal: return Terms::boolean(left == right);
    case Operator::NotEqual: return Terms::boolean(left != right);
    case Operator::Less: return Terms::boolean(number(left) < number(right));
    case Operator::LessEqual: return Terms::boolean(number(left) <= number(right));
    case Operator::Greater: return Terms::boolean(number(left) > number(right));
    case Operator::GreaterEqual: return Terms::boolean(number(left) >= number(right));
    case Operator::Concat:
      if (terms.stringOf(left).size() + terms.stringOf(right).size() > kMaxStringBytes) {
        throw TooLarge();
      }
      return terms.string(terms.stringOf(left) + terms.stringOf(right));
    default: return terms.integer(arithmetic(op, number(left), number(right)));
  }
}

}  // namespace

Term Stepper::Scope::operator[](PatternId name) const {
  return std::lower_bound(values.begin(), values.end(), std::pair(name, Term{0}))->second;
}

void Stepper::Scope::bind(PatternId name, Term value) {
  const auto place = std::lower_bound(values.begin(), values.end(), std::pair(name, Term{0}));
  if (place != values.end() && place->first == name) {
    place->second = value;
  } else {
    values.insert(place, {name, value});
  }
}

Stepper::Scope Stepper::scopeOf(Annotations::Context context, const std::vector<PatternId>& names,
                                std::span<const Term> values) {
  Scope scope{context, {}};
  scope.values.reserve(names.size() + 1);
  for (std::size_t index = 0; index < names.size(); ++index) {
    scope.values.emplace_back(names[index], values[index]);
  }
  return scope;
}

Stepper::Scope Stepper::scopeOfFrame(Term frame) const {
  return scopeOf(terms_.datum(frame, 1), program_.code[terms_.datum(frame, 0)].later,
                 terms_.parts(frame).subspan(1));
}

PolicyId Stepper::policyIn(Term frame) const {
  return frame == Terms::kNil ? kNoPolicy : PolicyId(terms_.datum(frame, 2));
}

bool Stepper::matches(const Decl& decl, PatternId id, Term value, Scope& scope) {
  if (id == kNone) return true;
  const Pattern& pattern = decl.patterns[id];
  const std::span<const PatternId> parts = decl.linked(pattern.parts);
  switch (pattern.kind) {
    case Pattern::Kind::Name: scope.bind(id, value); return true;
    case Pattern::Kind::Bool: return value == Terms::boolean(pattern.value != 0);
    case Pattern::Kind::Int: return terms_.integerOf(value) == pattern.value;
    case Pattern::Kind::String:
      return terms_.stringOf(value) == decl.strings[static_cast<std::size_t>(pattern.value)];
    case Pattern::Kind::Annotated: return matches(decl, parts[0], value, scope);
    case Pattern::Kind::Cons:
      return value != Terms::kNil && matches(decl, parts[0], terms_.parts(value)[0], scope) &&
             matches(decl, parts[1], terms_.parts(value)[1], scope);
    case Pattern::Kind::Tuple:
    case Pattern::Kind::List:
      for (const PatternId part : parts) {
        if (value == Terms::kNil || !matches(decl, part, terms_.parts(value)[0], scope))
          return false;
        value = terms_.parts(value)[1];
      }
      return value == Terms::kNil;
    default: return true;
  }
}

Term Stepper::valueOf(CodeId id, const Scope& scope, std::uint32_t depth) {
  if (depth > kMaxTermDepth || ++valueNodes_ > kMaxValueNodes) throw TooLarge();
  const Code& code = program_.code[id];
  switch (code.form) {
    case Form::Constant: return code.constant;
    case Form::Local:
    case Form::Def: return valueOfName(code, scope, depth + 1);
    case Form::Fun: {
      std::vector<Term> captured;
      for (const PatternId name : code.free) captured.push_back(scope[name]);
      return terms_.make(Tag::Closure, {id, scope.context}, captured);
    }
    default:
      return terms_.make(
          code.form == Form::Tuple ? Tag::Tuple : Tag::Cons, {},
          {valueOf(code.parts[0], scope, depth + 1), valueOf(code.parts[1], scope, depth + 1)});
  }
}

Term Stepper::valueOfName(const Code& name, const Scope& scope, std::uint32_t depth) {
  const Annotations::Context context =
      name.needsContext ? gate_.annotations()->enter(name.decl, name.expr, scope.context)
                        : Annotations::kRoot;
  if (name.form == Form::Local) {
    if (!name.needsContext) return scope[name.name];
    Scope inner{context, scope.values};
    const Term whole = valueOf(name.parts[0], inner, depth);
    matches(program_.workspace.decl(name.decl), name.patterns[0], whole, inner);
    return inner[name.name];
  }
  const std::uint64_t key = pairKey(name.target, context);
  if (const auto known = defValues_.find(key); known != defValues_.end()) return known->second;
  const Term value = valueOf(program_.defs[name.target], {context, {}}, depth);
  defValues_[key] = value;
  return value;
}

// A frame keeps only the names that it still needs, so that states which differ in dead values
// are one state.
Term Stepper::pushFirst(CodeId id, const Scope& scope, Term below) {
  const Code& code = program_.code[id];
  PolicyId policy = policyIn(below);
  if (code.form == Form::Flow) policy = program_.workspace.lattice().unite(policy, code.policy);
  std::vector<Term> parts = {below};
  for (const PatternId name : code.later) parts.push_back(scope[name]);
  return terms_.make(Tag::First, {id, scope.context, policy}, parts);
}

Term Stepper::evaluate(CodeId id, Scope scope, Term frame, DomainId domain) {
  return settle(id, std::move(scope), kNone, frame, domain);
}

Term Stepper::resume(Term value, Term frame, DomainId domain) {
  return settle(kNone, {}, value, frame, domain);
}

// Goes on to the next redex: down into the code `id` while there is one, else up with `value`.
Term Stepper::settle(CodeId id, Scope scope, Term value, Term frame, DomainId domain) {
  while (true) {
    if (id != kNone) {
      const Code& code = program_.code[id];
      if (code.isValue) {
        value = valueOf(id, scope);
        id = kNone;
        continue;
      }
      frame = pushFirst(id, scope, frame);
      if (operandCount(code.form) == 0) {
        return terms_.make(Tag::Thread, {domain}, {frame, Terms::kUnit});
      }
      id = code.parts[0];
      continue;
    }
    if (frame == Terms::kNil) return Terms::kDone;
    const Code& code = program_.code[terms_.datum(frame, 0)];
    const std::span<const Term> held = terms_.parts(frame);
    if (terms_.tag(frame) == Tag::First && operandCount(code.form) == 2) {
      scope = scopeOfFrame(frame);
      frame = terms_.make(Tag::Second, terms_.data(frame), {held[0], value});
      id = code.parts[1];
    } else if (code.form == Form::Tuple || code.form == Form::Cons) {
      value = terms_.make(code.form == Form::Tuple ? Tag::Tuple : Tag::Cons, {}, {held[1], value});
      frame = held[0];
    } else {
      return terms_.make(Tag::Thread, {domain}, {frame, value});
    }
  }
}

Term Stepper::enterArm(const Code& code, Scope scope, Term value, Term frame, DomainId domain) {
  const Decl& decl = program_.workspace.decl(code.decl);
  const std::size_t firstArm = operandCount(code.form);
  for (std::size_t arm = 0; arm < code.patterns.size(); ++arm) {
    if (matches(decl, code.patterns[arm], value, scope)) {
      return evaluate(code.parts[firstArm + arm], std::move(scope), frame, domain);
    }
  }
  throw std::logic_error("a value matches no arm of a complete match");
}

Term Stepper::start(const Program::Thread& thread, DomainId domain) {
  valueNodes_ = 0;
  try {
    return evaluate(thread.body, {}, Terms::kNil, domain);
  } catch (const TooLarge&) {
    return Terms::kCut;
  }
}

Term Stepper::initialValue(const Program::Var& var) {
  valueNodes_ = 0;
  return valueOf(var.initial, {});
}

const Redex& Stepper::redex(Term thread) {
  if (const auto known = redexes_.find(thread); known != redexes_.end()) return known->second;
  return redexes_[thread] = classify(thread);
}

Redex Stepper::classify(Term thread) {
  if (thread == Terms::kDone) return {Act::Finished};
  if (thread == Terms::kCut) return {Act::Cut};
  const Term frame = terms_.parts(thread)[0];
  const std::span<const Term> held = terms_.parts(frame);
  Redex redex{Act::Compute, terms_.datum(frame, 0), terms_.datum(thread, 0), policyIn(held[0]),
              kNone,        terms_.parts(thread)[1]};
  const Code& code = program_.code[redex.code];
  const Annotations::Context context = terms_.datum(frame, 1);
  if (!fitsConstruct(terms_, code.form, operandCount(code.form) == 2 ? held[1] : redex.value)) {
    throw std::logic_error("a well-typed thread is stuck");
  }
  switch (code.form) {
    case Form::Deref:
    case Form::Assign:
      redex.act = code.form == Form::Deref ? Act::Read : Act::Write;
      redex.cell = code.form == Form::Deref ? redex.value : held[1];
      redex.level = levelOfCell(program_, redex.cell);
      break;
    case Form::Ref: {
      const Term shape = shapeOfValue(program_, redex.value);
      const Term maker = isExactShape(terms_, shape) ? Terms::kNil : terms_.anonymous(thread);
      const Term origin = terms_.make(Tag::Origin, {redex.code, context}, {maker});
      redex.act = Act::Create;
      redex.cell = terms_.make(Tag::Cell, {0, code.level}, {shape, origin});
      redex.level = code.level;
      break;
    }
    case Form::Allowed:
      redex.act = Act::Test;
      redex.value = Terms::boolean(
          program_.workspace.lattice().covers(program_.domains[redex.domain].allows, code.policy));
      break;
    case Form::Spawn:
      redex.act = gate_.admits(code, context, held.subspan(1)) ? Act::Spawn : Act::Refused;
      redex.level = code.level;
      break;
    default: break;
  }
  return redex;
}

Term Stepper::numbered(Term cell, std::uint32_t number) {
  if (number >= kMaxCells) throw TooLarge();
  return terms_.make(Tag::Cell, {number, terms_.datum(cell, 1)}, terms_.parts(cell));
}

Successor Stepper::step(Term thread, std::uint32_t input) {
  const std::uint64_t key = pairKey(thread, input);
  if (const auto known = successors_.find(key); known != successors_.end()) return known->second;
  valueNodes_ = 0;
  Successor successor;
  try {
    successor = reduce(thread, input);
    redex(successor.next);
    redex(successor.child);
  } catch (const TooLarge&) {
    successor = {Terms::kCut};
  }
  return successors_[key] = successor;
}

Successor Stepper::reduce(Term thread, std::uint32_t input) {
  const Redex& now = redex(thread);
  const Code& code = program_.code[now.code];
  const Term frame = terms_.parts(thread)[0];
  const std::span<const Term> held = terms_.parts(frame);
  const auto give = [&](Term value) { return resume(value, held[0], now.domain); };
  const auto enter = [&](CodeId id) {
    return evaluate(id, scopeOfFrame(frame), held[0], now.domain);
  };
  switch (code.form) {
    case Form::Deref: return {give(input)};
    case Form::Ref: return {give(numbered(now.cell, input))};
    case Form::Assign: return {give(Terms::kUnit)};
    case Form::Unary: return {give(applyOperator(terms_, code.op, kNone, now.value))};
    case Form::Binary: return {give(applyOperator(terms_, code.op, held[1], now.value))};
    case Form::Flow: return {give(now.value)};
    case Form::If: return {enter(code.parts[now.value == Terms::kTrue ? 1 : 2])};
    case Form::Allowed: return {enter(code.parts[now.value == Terms::kTrue ? 0 : 1])};
    case Form::Sequence: return {enter(code.parts[1])};
    case Form::While: return {enter(code.target)};
    case Form::Match: return {enterArm(code, scopeOfFrame(frame), now.value, held[0], now.domain)};
    case Form::Spawn:
      return {give(Terms::kUnit),
              evaluate(code.parts[0], scopeOfFrame(frame), Terms::kNil, code.target)};
    default: {
      const Term closure = held[1];
      const Code& fun = program_.code[terms_.datum(closure, 0)];
      Scope scope = scopeOf(terms_.datum(closure, 1), fun.free, terms_.parts(closure));
      if (fun.name != kNone) scope.bind(fun.name, closure);
      return {enterArm(fun, std::move(scope), now.value, held[0], now.domain)};
    }
  }
}

}  // namespace dsec::verify
