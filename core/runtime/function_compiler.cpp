#include "core/runtime/function_compiler.h"

#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>
#include <vector>

#include "core/runtime/assembler.h"

namespace dsec::runtime {
namespace {

ExprId withoutAnnotations(const Decl& decl, ExprId expr) {
  while (decl.exprs[expr].kind == ExprKind::Annotated) expr = decl.children(expr)[0];
  return expr;
}

/// How many arguments `expr` takes before it does anything; 0 unless it is a Fun.
std::uint32_t arityOf(const Decl& decl, ExprId expr) {
  std::uint32_t arity = 0;
  for (; decl.exprs[expr].kind == ExprKind::Fun; expr = decl.children(expr)[0]) ++arity;
  return arity;
}

Op instructionFor(Operator op) {
  switch (op) {
    case Operator::Add: return Op::Add;
    case Operator::Subtract: return Op::Subtract;
    case Operator::Multiply: return Op::Multiply;
    case Operator::Divide: return Op::Divide;
    case Operator::Remainder: return Op::Remainder;
    case Operator::Less:
    case Operator::Greater: return Op::Less;
    case Operator::LessEqual:
    case Operator::GreaterEqual: return Op::LessEqual;
    case Operator::Equal:
    case Operator::NotEqual: return Op::Equal;
    case Operator::Cons: return Op::Cons;
    case Operator::Concat: return Op::Concat;
    case Operator::Negate: return Op::Negate;
    case Operator::Not: return Op::Not;
    default: throw std::logic_error("this operator has no instruction");
  }
}

class FunctionCompiler {
 public:
  FunctionCompiler(Linker& linker, FunctionId id)
      : linker_(linker),
        id_(id),
        function_(linker.program().functions[id]),
        decl_(linker.workspace().decl(function_.decl)),
        scopes_(linker.scopesOf(function_.decl)),
        out_(linker.program()) {}

  void run() {
    const Label entry = out_.here();
    const Register closure = out_.reserve();
    registers_[{.name = function_.self}] = closure;
    if (function_.kind == Function::Kind::Thread) out_.emit(Op::Step);
    const ExprId body = bindParameters();
    compile(body, {.target = out_.reserve(), .isTail = true});

    Program& program = linker_.program();
    program.functions[id_].entry = entry;
    program.functions[id_].registerCount = out_.registerCount();
    program.maxRegisterCount = std::max(program.maxRegisterCount, out_.registerCount());
  }

 private:
  using Label = Assembler::Label;

  /// What becomes of an expression's value. `target` is never the register of a name.
  struct Destination {
    Register target = kNone;
    bool isTail = false;    ///< The function returns it.
    bool isUnused = false;  ///< A unit need not be stored.
  };

  ExprId bindParameters() {
    if (function_.expr == kNone) return decl_.body;
    if (function_.kind != Function::Kind::Fun) return child(function_.expr, 0);
    const Register first = out_.reserve(function_.arity);
    ExprId body = function_.expr;
    for (std::uint32_t index = 0; index < function_.arity; ++index) {
      bind(decl_.exprs[body].pattern, first + index);
      body = child(body, 0);
    }
    return body;
  }

  void compile(ExprId id, Destination to) {
    const Assembler::Scratch scratch(out_);
    const Expr& expr = decl_.exprs[id];
    switch (expr.kind) {
      case ExprKind::Annotated: return compile(child(id, 0), to);
      case ExprKind::Apply: return application(id, to);
      case ExprKind::Let:
      case ExprKind::LetRec: return let(id, to);
      case ExprKind::Match: return match(id, to);
      case ExprKind::If: return branches(operand(child(id, 0)), decl_.children(id).subspan(1), to);
      case ExprKind::Allowed:
        out_.emit(Op::Test, to.target, 0, site(id));
        return branches(to.target, decl_.children(id), to);
      case ExprKind::Flow: return flow(id, to);
      case ExprKind::Sequence: return sequence(id, to);
      case ExprKind::Unit: return unit(to);
      case ExprKind::Assign: assign(id); return unit(to);
      case ExprKind::While: loop(id, to.target); return unit(to);
      case ExprKind::Spawn:
        closure(Function::Kind::Thread, id, to.target);
        out_.emit(Op::Spawn, to.target, 0, site(id));
        return unit(to);
      default: break;
    }
    if (expr.op == Operator::And || expr.op == Operator::Or) return shortCircuit(id, to);
    compute(id, to.target);
    deliver(to.target, to);
  }

  /// The expressions that have no part in tail position.
  void compute(ExprId id, Register target) {
    const Expr& expr = decl_.exprs[id];
    switch (expr.kind) {
      case ExprKind::Bool: return load(Value::boolean(expr.value != 0), target);
      case ExprKind::Int: return load(Value::integer(expr.value), target);
      case ExprKind::String: return loadText(expr.value, target);
      case ExprKind::Local: return local(id, target);
      case ExprKind::Global: return global(id, target);
      case ExprKind::Tuple: return aggregate(Op::Tuple, id, target);
      case ExprKind::List: return aggregate(Op::List, id, target);
      case ExprKind::Fun: return closure(Function::Kind::Fun, id, target);
      case ExprKind::Binary: return binary(id, target);
      case ExprKind::Unary: return unary(instructionFor(expr.op), id, target);
      case ExprKind::Deref: return unary(Op::Read, id, target);
      case ExprKind::Ref: return unary(Op::Create, id, target);
      default: throw std::logic_error("a declaration with a syntax error cannot run");
    }
  }

  void deliver(Register value, Destination to) {
    if (to.isTail) {
      out_.emit(Op::Return, value);
    } else {
      out_.move(to.target, value);
    }
  }

  /// A register that holds the value of `id`: a name's own, else `spare`, else a new one.
  Register operand(ExprId id, Register spare = kNone) {
    if (decl_.exprs[id].kind == ExprKind::Local && !scopes_.needsContext(id)) {
      const auto found = registers_.find({.name = decl_.exprs[id].pattern});
      if (found != registers_.end()) return found->second;
    }
    const Register target = spare == kNone ? out_.reserve() : spare;
    compile(id, {target});
    return target;
  }

  /// Like `operand`, for an instruction that can also take a constant.
  std::uint32_t operandOrConstant(ExprId id, Register spare = kNone) {
    const Expr& expr = decl_.exprs[id];
    if (expr.kind == ExprKind::Int) {
      return kConstantOperand + linker_.constant(Value::integer(expr.value));
    }
    if (expr.kind == ExprKind::Global) {
      const DeclRef named = linker_.resolve(function_.decl, expr.use).owner;
      if (isVar(named)) return kConstantOperand + linker_.cellConstant(named);
    }
    return operand(id, spare);
  }

  [[nodiscard]] bool isVar(DeclRef named) const {
    return linker_.workspace().decl(named).kind == DeclKind::Var;
  }

  // Values.

  void load(Value value, Register target) {
    out_.emit(Op::Constant, target, linker_.constant(value));
  }

  void loadText(std::int64_t index, Register target) {
    const std::string& text = decl_.strings[static_cast<std::size_t>(index)];
    out_.emit(Op::Constant, target, linker_.textConstant(text));
  }

  void unit(Destination to) {
    if (to.isUnused) return;
    load({}, to.target);
    deliver(to.target, to);
  }

  void aggregate(Op op, ExprId id, Register target) {
    const Register first = inNewRegisters(decl_.children(id));
    out_.emit(op, target, first, decl_.exprs[id].children.count);
  }

  Register inNewRegisters(std::span<const ExprId> exprs) {
    const Register first = out_.reserve(0);
    for (const ExprId expr : exprs) compile(expr, {out_.reserve()});
    return first;
  }

  void closure(Function::Kind kind, ExprId id, Register target) {
    const Assembler::Scratch scratch(out_);
    const FunctionId function =
        linker_.function(kind, function_.decl, id, kind == Function::Kind::Fun ? 1 : 0);
    const Register first = out_.reserve(0);
    for (const Variable variable : linker_.program().functions[function].captures) {
      fetch(variable, out_.reserve());
    }
    out_.emit(Op::Closure, target, first, function);
  }

  void unary(Op op, ExprId id, Register target) {
    const std::uint32_t value =
        op == Op::Read ? operandOrConstant(child(id, 0), target) : operand(child(id, 0), target);
    out_.emit(op, target, value, site(id));
  }

  void binary(ExprId id, Register target) {
    const Operator op = decl_.exprs[id].op;
    std::uint32_t left = op == Operator::Cons ? operand(child(id, 0), target)
                                              : operandOrConstant(child(id, 0), target);
    std::uint32_t right = operandOrConstant(child(id, 1), left == target ? kNone : target);
    if (op == Operator::Greater || op == Operator::GreaterEqual) std::swap(left, right);
    out_.emit(instructionFor(op), target, left, right);
    if (op == Operator::NotEqual) out_.emit(Op::Not, target, target);
  }

  void assign(ExprId id) {
    const std::uint32_t cell = operandOrConstant(child(id, 0));
    const Register content = operand(child(id, 1));
    out_.emit(Op::Write, cell, content, site(id));
  }

  // Names.

  void fetch(Variable variable, Register target) {
    if (const auto found = registers_.find(variable); found != registers_.end()) {
      return out_.move(target, found->second);
    }
    const std::vector<Variable>& captures = function_.captures;
    const auto slot = std::lower_bound(captures.begin(), captures.end(), variable);
    out_.emit(Op::Field, target, 0, static_cast<std::uint32_t>(slot - captures.begin()));
  }

  void local(ExprId id, Register target) {
    const PatternId name = decl_.exprs[id].pattern;
    if (!scopes_.needsContext(id)) return fetch({.name = name}, target);
    const Scopes::Binder& binder = *scopes_.binderOf(name);
    const Register result = out_.topmost(target);
    const Register recipe = out_.reserve();
    fetch({.recipeOf = binder.let}, recipe);
    out_.emit(Op::Instantiate, recipe, recipe, site(id));
    out_.emit(Op::Force, result, kNone);
    for (const std::uint32_t field : binder.path) out_.emit(Op::Field, result, result, field);
    out_.move(target, result);
  }

  void global(ExprId id, Register target) {
    const DeclRef named = linker_.resolve(function_.decl, decl_.exprs[id].use).owner;
    if (isVar(named)) {
      out_.emit(Op::Constant, target, linker_.cellConstant(named));
      return;
    }
    // A def is evaluated at its first use, which spares sorting defs by their dependencies.
    const bool isShared = !scopes_.needsContext(id);
    const Register result = out_.topmost(target);
    const Label known = isShared ? out_.emit(Op::Global, result, linker_.defIndex(named)) : kNone;
    const Register recipe = out_.reserve();
    out_.emit(Op::Recipe, recipe, 0, linker_.function(Function::Kind::Recipe, named, kNone));
    if (!isShared) out_.emit(Op::Instantiate, recipe, recipe, site(id));
    out_.emit(Op::Force, result, kNone);
    if (isShared) {
      out_.emit(Op::Define, result, linker_.defIndex(named));
      out_.land(known);
    }
    out_.move(target, result);
  }

  // Calls.

  /// Where `callee` names a function of several parameters and all are given, the version of it
  /// that takes them at once. Partial application has no effects, so nobody can tell.
  std::optional<FunctionId> uncurried(ExprId callee, std::size_t argumentCount) {
    const Expr& name = decl_.exprs[callee];
    DeclRef owner = function_.decl;
    ExprId value = kNone;
    if (name.kind == ExprKind::Global) {
      owner = linker_.resolve(owner, name.use).owner;
      const Decl& named = linker_.workspace().decl(owner);
      if (named.kind == DeclKind::Def) value = named.body;
    } else if (name.kind == ExprKind::Local) {
      const Scopes::Binder* binder = scopes_.binderOf(name.pattern);
      if (binder != nullptr) value = child(binder->let, 0);
    }
    if (value == kNone) return std::nullopt;
    const Decl& decl = linker_.workspace().decl(owner);
    value = withoutAnnotations(decl, value);
    const std::uint32_t arity = arityOf(decl, value);
    if (arity < 2 || arity > argumentCount) return std::nullopt;
    return linker_.function(Function::Kind::Fun, owner, value, arity);
  }

  void application(ExprId id, Destination to) {
    std::vector<ExprId> arguments;
    for (; decl_.exprs[id].kind == ExprKind::Apply; id = child(id, 0)) {
      arguments.push_back(child(id, 1));
    }
    std::reverse(arguments.begin(), arguments.end());
    FunctionId function = uncurried(id, arguments.size()).value_or(kNone);

    const Register result = out_.topmost(to.target);
    const Register callee = out_.reserve();
    compile(id, {callee});
    for (std::span<const ExprId> rest = arguments; !rest.empty(); function = kNone) {
      const Assembler::Scratch scratch(out_);
      const std::uint32_t count =
          function == kNone ? 1 : linker_.program().functions[function].arity;
      inNewRegisters(rest.first(count));
      rest = rest.subspan(count);
      out_.emit(rest.empty() && to.isTail ? Op::TailCall : Op::Call, result, function, count);
      if (!rest.empty()) out_.move(callee, result);
    }
    if (!to.isTail) out_.move(to.target, result);
  }

  // Control.

  void sequence(ExprId id, Destination to) {
    const auto statements = decl_.children(id);
    for (const ExprId statement : statements.first(statements.size() - 1)) {
      compile(statement, {.target = to.target, .isUnused = true});
    }
    compile(statements.back(), to);
  }

  /// `arms` is the then, and the else where there is one.
  void branches(Register condition, std::span<const ExprId> arms, Destination to) {
    const Label otherwise = out_.emit(Op::JumpUnless, condition);
    compile(arms[0], to);
    const Label done = to.isTail ? kNone : out_.emit(Op::Jump);
    out_.land(otherwise);
    if (arms.size() > 1) {
      compile(arms[1], to);
    } else {
      unit(to);
    }
    if (!to.isTail) out_.land(done);
  }

  void shortCircuit(ExprId id, Destination to) {
    compile(child(id, 0), {to.target});
    const Label decided =
        out_.emit(decl_.exprs[id].op == Operator::Or ? Op::JumpIf : Op::JumpUnless, to.target);
    compile(child(id, 1), to);
    out_.land(decided);
    deliver(to.target, to);
  }

  void loop(ExprId id, Register spare) {
    const Label start = out_.emit(Op::Step);
    const Label exit = out_.emit(Op::JumpUnless, operand(child(id, 0), spare));
    compile(child(id, 1), {.target = spare, .isUnused = true});
    out_.emit(Op::Jump, 0, 0, start);
    out_.land(exit);
  }

  /// Returning restores the caller's policy, so the body of a `flow` stays in tail position.
  void flow(ExprId id, Destination to) {
    if (!linker_.tracksPolicy()) return compile(child(id, 0), to);
    const Register outer = out_.reserve();
    out_.emit(Op::EnterFlow, outer, 0, site(id));
    compile(child(id, 0), to);
    if (!to.isTail) out_.emit(Op::LeaveFlow, outer);
  }

  // Patterns.

  void let(ExprId id, Destination to) {
    bind(decl_.exprs[id].pattern, operand(child(id, 0)));
    if (scopes_.needsRecipe(id)) {
      const Register recipe = out_.reserve();
      closure(Function::Kind::Recipe, id, recipe);
      registers_[{.recipeOf = id}] = recipe;
    }
    compile(child(id, 1), to);
  }

  void match(ExprId id, Destination to) {
    const Register subject = operand(child(id, 0));
    std::vector<Label> failures;
    std::vector<Label> exits;
    for (const ExprId arm : decl_.children(id).subspan(1)) {
      const Assembler::Scratch scratch(out_);
      out_.aim(failures, out_.here());
      failures.clear();
      test(decl_.exprs[arm].pattern, subject, failures);
      compile(child(arm, 0), to);
      if (!to.isTail) exits.push_back(out_.emit(Op::Jump));
    }
    out_.aim(failures, Program::kStuckPc);
    out_.aim(exits, out_.here());
  }

  void bind(PatternId pattern, Register subject) {
    std::vector<Label> failures;
    test(pattern, subject, failures);
    out_.aim(failures, Program::kStuckPc);
  }

  /// Binds the pattern's names, or takes one of the jumps that it adds to `failures`.
  void test(PatternId id, Register subject, std::vector<Label>& failures) {
    const Pattern& pattern = decl_.patterns[id];
    const auto parts = decl_.linked(pattern.parts);
    switch (pattern.kind) {
      case Pattern::Kind::Name: registers_[{.name = id}] = subject; break;
      case Pattern::Kind::Annotated: test(parts[0], subject, failures); break;
      case Pattern::Kind::Bool:
        failures.push_back(out_.emit(pattern.value != 0 ? Op::JumpUnless : Op::JumpIf, subject));
        break;
      case Pattern::Kind::Int:
      case Pattern::Kind::String: failures.push_back(testLiteral(pattern, subject)); break;
      case Pattern::Kind::Cons:
        failures.push_back(out_.emit(Op::JumpIfNil, subject));
        [[fallthrough]];
      case Pattern::Kind::Tuple:
        for (std::uint32_t slot = 0; slot < parts.size(); ++slot) {
          test(parts[slot], field(subject, slot), failures);
        }
        break;
      case Pattern::Kind::List:
        for (const PatternId element : parts) {
          failures.push_back(out_.emit(Op::JumpIfNil, subject));
          test(element, field(subject, 0), failures);
          subject = field(subject, 1);
        }
        failures.push_back(out_.emit(Op::JumpIfCons, subject));
        break;
      default: break;
    }
  }

  Label testLiteral(const Pattern& pattern, Register subject) {
    const Assembler::Scratch scratch(out_);
    const Register literal = out_.reserve();
    if (pattern.kind == Pattern::Kind::Int) {
      load(Value::integer(pattern.value), literal);
    } else {
      loadText(pattern.value, literal);
    }
    out_.emit(Op::Equal, literal, literal, subject);
    return out_.emit(Op::JumpUnless, literal);
  }

  Register field(Register object, std::uint32_t slot) {
    const Register part = out_.reserve();
    out_.emit(Op::Field, part, object, slot);
    return part;
  }

  [[nodiscard]] ExprId child(ExprId id, std::size_t index) const {
    return decl_.children(id)[index];
  }
  SiteId site(ExprId id) { return linker_.site(function_.decl, id); }

  Linker& linker_;
  FunctionId id_;
  Function function_;  ///< A copy: the program's list grows meanwhile.
  const Decl& decl_;
  Scopes& scopes_;
  Assembler out_;
  std::map<Variable, Register> registers_;  ///< What is not here is captured.
};

}  // namespace

void compileFunction(Linker& linker, FunctionId function) {
  FunctionCompiler(linker, function).run();
}

}  // namespace dsec::runtime
