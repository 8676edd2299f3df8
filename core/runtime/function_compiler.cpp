#include "core/runtime/function_compiler.h"

#include <algorithm>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/runtime/assembler.h"
#include "core/runtime/pattern_compiler.h"

namespace dsec::runtime {
namespace {

using ir::Form;
using ir::Node;
using ir::NodeId;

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
    case Operator::Concat: return Op::Concat;
    case Operator::Negate: return Op::Negate;
    case Operator::Not: return Op::Not;
    case Operator::StringOfInt: return Op::StringOfInt;
    case Operator::StringLength: return Op::StringLength;
    case Operator::None:
    case Operator::Or:
    case Operator::And:
    case Operator::Cons: break;
  }
  throw std::logic_error("lowering leaves no such operator");
}

class FunctionCompiler {
 public:
  FunctionCompiler(Linker& linker, FunctionId id)
      : linker_(linker),
        program_(linker.program()),
        id_(id),
        function_(linker.bytecode().functions[id]),
        out_(linker.bytecode()),
        patterns_(linker, out_) {}

  void run() {
    const Label entry = out_.here();
    const NodeId body = enter(out_.reserve());
    compile(body, {.target = out_.reserve(), .isTail = true});

    Bytecode& bytecode = linker_.bytecode();
    bytecode.functions[id_].entry = entry;
    bytecode.functions[id_].registerCount = out_.registerCount();
    bytecode.maxRegisterCount = std::max(bytecode.maxRegisterCount, out_.registerCount());
  }

 private:
  using Label = Assembler::Label;

  /// What becomes of an expression's value. `target` is never the register of a name.
  struct Destination {
    Register target = kNone;
    bool isTail = false;    ///< The function returns it.
    bool isUnused = false;  ///< A unit need not be stored.
  };

  /// Emits what comes before the body, and returns the body.
  NodeId enter(Register closure) {
    switch (function_.kind) {
      case Function::Kind::Fun: return bindParameters(closure);
      case Function::Kind::Spawned: out_.emit(Op::Start); return program_[function_.node].parts[0];
      case Function::Kind::Thread: out_.emit(Op::Start); break;
      case Function::Kind::Value: break;
    }
    return function_.node;
  }

  NodeId bindParameters(Register closure) {
    NodeId body = function_.node;
    patterns_.bindName(program_[body].name, closure);
    const Register first = out_.reserve(function_.arity);
    for (std::uint32_t index = 0; index < function_.arity; ++index) {
      patterns_.bind(program_[body].patterns[0], first + index);
      body = program_[body].parts[0];
    }
    return body;
  }

  void compile(NodeId id, Destination to) {
    const Assembler::Scratch scratch(out_);
    const Node& node = program_[id];
    switch (node.form) {
      // These hand the destination on, or have no value.
      case Form::Apply: return application(id, to);
      case Form::Match: return match(node, to);
      case Form::If: return branches(operand(node.parts[0]), node.parts[1], node.parts[2], to);
      case Form::Allowed:
        out_.emit(Op::Test, to.target, 0, id);
        return branches(to.target, node.parts[0], node.parts[1], to);
      case Form::Flow: return flow(id, to);
      case Form::Sequence: return sequence(node, to);
      case Form::Unit: return unit(to);
      case Form::Assign: assign(id); return unit(to);
      case Form::While: loop(id, to.target); return unit(to);
      case Form::Spawn: spawn(id, to.target); return unit(to);
      // These leave their value in the target.
      case Form::Bool: load(Value::boolean(node.number != 0), to.target); break;
      case Form::Int:
      case Form::String:
      case Form::Var: out_.emit(Op::Constant, to.target, constantOf(node)); break;
      case Form::Local: local(id, to.target); break;
      case Form::Def: def(id, to.target); break;
      case Form::Fun: closure(linker_.function(Function::Kind::Fun, id, 1), to.target); break;
      case Form::Tuple: aggregate(Op::Tuple, node, to.target); break;
      case Form::List: aggregate(Op::List, node, to.target); break;
      case Form::Cons: cons(node, to.target); break;
      case Form::Construct: construct(node, to.target); break;
      case Form::Record: record(node, to.target); break;
      case Form::Update: update(node, to.target); break;
      case Form::Field: unary(Op::Field, node, to.target, node.slots[0]); break;
      case Form::Unary: unary(instructionFor(node.op), node, to.target); break;
      case Form::Binary: binary(node, to.target); break;
      case Form::Deref:
        out_.emit(Op::Read, to.target, operandOrConstant(node.parts[0], to.target), id);
        break;
      case Form::Ref: unary(Op::Create, node, to.target, id); break;
      case Form::Atomic: atomic(node, to.target); break;
    }
    if (to.isTail) out_.emit(Op::Return, to.target);
  }

  /// A register that holds the value of `id`: a name's own, else `spare`, else a new one.
  Register operand(NodeId id, Register spare = kNone) {
    const Node& node = program_[id];
    if (node.form == Form::Local && !node.needsContext) {
      if (const Register own = patterns_.registerOf(node.name); own != kNone) return own;
    }
    const Register target = spare == kNone ? out_.reserve() : spare;
    compile(id, {target});
    return target;
  }

  /// Like `operand`, for an instruction that can also take a constant.
  std::uint32_t operandOrConstant(NodeId id, Register spare = kNone) {
    const std::uint32_t constant = constantOf(program_[id]);
    return constant == kNone ? operand(id, spare) : kConstantOperand + constant;
  }

  /// kNone unless it is an int, a string or a var.
  std::uint32_t constantOf(const Node& node) {
    if (node.form == Form::Int) return linker_.constant(Value::integer(node.number));
    if (node.form == Form::String) return linker_.stringConstant(node.target);
    return node.form == Form::Var ? Linker::cellConstant(node.target) : kNone;
  }

  // Values.

  void load(Value value, Register target) {
    out_.emit(Op::Constant, target, linker_.constant(value));
  }

  void unit(Destination to) {
    if (to.isUnused) return;
    load({}, to.target);
    if (to.isTail) out_.emit(Op::Return, to.target);
  }

  void aggregate(Op op, const Node& node, Register target) {
    const Register first = inNewRegisters(node.parts);
    out_.emit(op, target, first, static_cast<std::uint32_t>(node.parts.size()));
  }

  Register inNewRegisters(std::span<const NodeId> nodes) {
    const Register first = out_.reserve(0);
    for (const NodeId node : nodes) compile(node, {out_.reserve()});
    return first;
  }

  void cons(const Node& node, Register target) {
    const Register head = operand(node.parts[0], target);
    const Register tail = operand(node.parts[1], head == target ? kNone : target);
    out_.emit(Op::Cons, target, head, tail);
  }

  void construct(const Node& node, Register target) {
    if (!node.parts.empty()) return unary(Op::Variant, node, target, node.target);
    load(Value::scalar(Value::Tag::Constructor, node.target), target);
  }

  void record(const Node& node, Register target) {
    const Register first = out_.reserve(node.slots.size());
    for (std::size_t index = 0; index < node.slots.size(); ++index) {
      compile(node.parts[index], {first + node.slots[index]});
    }
    out_.emit(Op::Record, target, first, node.target);
  }

  void update(const Node& node, Register target) {
    const Register original = inNewRegisters(node.parts);
    out_.emit(Op::Copy, target, original);
    for (std::uint32_t index = 0; index < node.slots.size(); ++index) {
      out_.emit(Op::SetField, target, original + 1 + index, node.slots[index]);
    }
  }

  void closure(FunctionId function, Register target) {
    const Assembler::Scratch scratch(out_);
    const Register first = out_.reserve(0);
    for (const ir::Name name : linker_.bytecode().functions[function].captures) {
      fetch(name, out_.reserve());
    }
    out_.emit(Op::Closure, target, first, function);
  }

  void unary(Op op, const Node& node, Register target, std::uint32_t c = 0) {
    out_.emit(op, target, operand(node.parts[0], target), c);
  }

  void binary(const Node& node, Register target) {
    std::uint32_t left = operandOrConstant(node.parts[0], target);
    std::uint32_t right = operandOrConstant(node.parts[1], left == target ? kNone : target);
    if (node.op == Operator::Greater || node.op == Operator::GreaterEqual) std::swap(left, right);
    out_.emit(instructionFor(node.op), target, left, right);
    if (node.op == Operator::NotEqual) out_.emit(Op::Not, target, target);
  }

  void assign(NodeId id) {
    const std::uint32_t cell = operandOrConstant(program_[id].parts[0]);
    const Register content = operand(program_[id].parts[1]);
    out_.emit(Op::Write, cell, content, id);
  }

  // Names.

  void fetch(ir::Name name, Register target) {
    if (const Register own = patterns_.registerOf(name); own != kNone)
      return out_.move(target, own);
    const std::vector<ir::Name>& captures = function_.captures;
    const auto slot = std::lower_bound(captures.begin(), captures.end(), name);
    out_.emit(Op::Field, target, 0, static_cast<std::uint32_t>(slot - captures.begin()));
  }

  void local(NodeId id, Register target) {
    const Node& node = program_[id];
    if (!node.needsContext) return fetch(node.name, target);
    const Register result = out_.topmost(target);
    const Register evaluator = out_.reserve();
    closure(linker_.function(Function::Kind::Value, node.parts[0]), evaluator);
    out_.emit(Op::Instantiate, evaluator, evaluator, id);
    out_.emit(Op::Force, result, kNone);
    patterns_.extract(node.patterns[0], node.name, result, target);
  }

  /// A def is evaluated at its first use, which spares sorting defs by their dependencies.
  void def(NodeId id, Register target) {
    const Node& node = program_[id];
    const bool isShared = !node.needsContext;
    const Register result = out_.topmost(target);
    const Label known = isShared ? out_.emit(Op::Global, result, node.target) : kNone;
    const Register evaluator = out_.reserve();
    out_.emit(Op::DefClosure, evaluator, 0,
              linker_.function(Function::Kind::Value, program_.defs[node.target].body));
    if (!isShared) out_.emit(Op::Instantiate, evaluator, evaluator, id);
    out_.emit(Op::Force, result, kNone);
    if (isShared) {
      out_.emit(Op::Define, result, node.target);
      out_.land(known);
    }
    out_.move(target, result);
  }

  // Calls.

  /// Each Apply that is a step is one call, with all the arguments since the call before it.
  void application(NodeId id, Destination to) {
    std::vector<NodeId> applications;
    NodeId head = id;
    for (; program_[head].form == Form::Apply; head = program_[head].parts[0]) {
      applications.push_back(head);
    }
    std::reverse(applications.begin(), applications.end());

    const bool isTailCall = to.isTail && !entersLibrary(program_[head]);
    const Register result = out_.topmost(to.target);
    const Register callee = out_.reserve();
    compile(head, {callee});
    for (auto next = applications.begin(); next != applications.end(); ++next) {
      const Assembler::Scratch scratch(out_);
      std::uint32_t count = 1;
      for (; !program_[*next].isStep; ++next, ++count) argument(*next);
      argument(*next);
      const FunctionId function =
          count == 1 ? kNone : linker_.function(Function::Kind::Fun, program_[*next].callee, count);
      const Op op = *next == id && isTailCall ? Op::TailCall : Op::Call;
      out_.emitFor(*next, {op, result, function, count});
      if (*next != id) out_.move(callee, result);
    }
    if (!to.isTail) out_.move(to.target, result);
    if (to.isTail && !isTailCall) out_.emit(Op::Return, result);
  }

  /// Such a call stays on the stack, so that a wait in the library can be shown at its caller.
  [[nodiscard]] bool entersLibrary(const Node& callee) const {
    return callee.form == Form::Def && !linker_.isInLibrary(callee.decl) &&
           linker_.isInLibrary(program_.defs[callee.target].decl);
  }

  void argument(NodeId apply) { compile(program_[apply].parts[1], {out_.reserve()}); }

  // Control.

  void sequence(const Node& node, Destination to) {
    for (const NodeId statement : std::span(node.parts).first(node.parts.size() - 1)) {
      compile(statement, {.target = to.target, .isUnused = true});
    }
    compile(node.parts.back(), to);
  }

  void branches(Register condition, NodeId then, NodeId otherwise, Destination to) {
    const Label isFalse = out_.emit(Op::JumpUnless, condition);
    compile(then, to);
    const Label done = to.isTail ? kNone : out_.emit(Op::Jump);
    out_.land(isFalse);
    compile(otherwise, to);
    if (!to.isTail) out_.land(done);
  }

  void match(const Node& node, Destination to) {
    const Register subject = operand(node.parts[0]);
    std::vector<Label> failures;
    std::vector<Label> exits;
    for (std::size_t arm = 0; arm < node.patterns.size(); ++arm) {
      const Assembler::Scratch scratch(out_);
      if (arm > 0 && !to.isTail) exits.push_back(out_.emit(Op::Jump));
      out_.aim(failures, out_.here());
      failures.clear();
      patterns_.test(node.patterns[arm], subject, failures);
      compile(node.parts[arm + 1], to);
    }
    out_.aim(failures, Bytecode::kStuckPc);
    out_.aim(exits, out_.here());
  }

  void loop(NodeId id, Register spare) {
    const Node& node = program_[id];
    const Label start = out_.emitFor(id, {Op::Round});
    const Label exit = out_.emit(Op::JumpUnless, operand(node.parts[0], spare));
    compile(node.parts[1], {.target = spare, .isUnused = true});
    out_.emit(Op::Jump, 0, 0, start);
    out_.land(exit);
    out_.emit(Op::LeaveLoop, 0, 0, start);
  }

  void atomic(const Node& node, Register target) {
    out_.emit(Op::EnterAtomic);
    compile(node.parts[0], {target});
    out_.emit(Op::LeaveAtomic);
  }

  void spawn(NodeId id, Register spare) {
    closure(linker_.function(Function::Kind::Spawned, id), spare);
    out_.emit(Op::Spawn, spare, 0, id);
  }

  /// Returning restores the caller's policy, so the body of a `flow` stays in tail position.
  void flow(NodeId id, Destination to) {
    const NodeId body = program_[id].parts[0];
    if (!linker_.tracksPolicy()) return compile(body, to);
    const Register outer = out_.reserve();
    out_.emit(Op::EnterFlow, outer, 0, id);
    compile(body, to);
    if (!to.isTail) out_.emit(Op::LeaveFlow, outer);
  }

  Linker& linker_;
  const ir::Program& program_;
  FunctionId id_;
  Function function_;  ///< A copy: the list of functions grows meanwhile.
  Assembler out_;
  PatternCompiler patterns_;
};

}  // namespace

void compileFunction(Linker& linker, FunctionId function) {
  FunctionCompiler(linker, function).run();
}

}  // namespace dsec::runtime
