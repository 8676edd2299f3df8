#include "core/runtime/interpreter.h"

#include <algorithm>
#include <array>
#include <span>
#include <stdexcept>
#include <string>

#include "core/runtime/equality.h"
#include "core/runtime/observed_steps.h"
#include "core/runtime/rope.h"

namespace dsec::runtime {
namespace {

/// An estimate, with the annotations that are kept for it.
constexpr std::size_t kBytesPerContext = 320;

std::uint64_t bitsOf(const Value& value) { return static_cast<std::uint64_t>(value.number); }
Value wrapped(std::uint64_t bits) { return Value::integer(static_cast<std::int64_t>(bits)); }

// The least int divided by -1 overflows, which the processor would trap.
Value quotient(const Value& left, const Value& right) {
  if (right.number == -1) return wrapped(0 - bitsOf(left));
  return Value::integer(right.number == 0 ? 0 : left.number / right.number);
}

Value remainderOf(const Value& left, const Value& right) {
  if (right.number == -1) return Value::integer(0);
  return Value::integer(right.number == 0 ? left.number : left.number % right.number);
}

[[gnu::noinline]] Value decimal(Heap& heap, const Value& integer) {
  return heap.text(std::to_string(integer.number));
}

std::uint32_t constructorOf(const Value& variant) {
  return variant.isObject() ? variant.object->origin : static_cast<std::uint32_t>(variant.number);
}

Value linkTo(std::uint32_t pc, std::uint32_t distance, PolicyId inForce) {
  Value link;
  link.tag = Value::Tag::Link;
  link.distance = distance;
  link.continuation = {pc, inForce};
  return link;
}

/// A field at a time, as values are written: one wide load would wait for those narrow stores.
void copyValue(Value& to, const Value& from) {
  to.tag = from.tag;
  to.number = from.number;
}

/// Contexts are numbered as they arise and never freed. There can be exponentially many, so they
/// count towards the limit on memory.
[[gnu::noinline]] Annotations::Context enterContext(World& world, ir::NodeId node,
                                                    Annotations::Context user) {
  const ir::Node& name = world.program[node];
  const Annotations::Context context = world.annotations->enter(name.decl, name.expr, user);
  if (context > world.newestContext) {
    world.newestContext = context;
    world.heap.charge(kBytesPerContext);
  }
  return context;
}

/// Runs one thread up to its next pause. As long as no other code is given the address of this
/// object, the compiler keeps its members in processor registers.
/// An instruction that cannot go ahead changes nothing, and is tried again on resumption.
class Interpreter {
 public:
  Interpreter(World& world, Thread& thread, std::uint64_t steps)
      : world_(world),
        thread_(thread),
        code_(world.bytecode.instructions.data()),
        constants_(world.bytecode.constants.data()),
        next_(code_ + thread.pc),
        registers_(thread.stack.data() + thread.base),
        stepsLeft_(steps),
        leftWhenCounted_(steps) {
    refresh();
  }

  Pause run() {
    while (execute(*next_++)) {
    }
    publish();
    return pause_;
  }

 private:
  /// False, like each of its helpers, if the thread must pause.
  bool execute(const Instruction& it) {
    switch (it.op) {
      case Op::Halt: return pause(Pause::Finished);
      case Op::Stuck: throw std::logic_error("no pattern matched in a checked program");
      case Op::Start: return step();
      case Op::Constant: return set(it, constants_[it.b]);
      case Op::Move: return set(it, at(it.b));
      case Op::Field: return set(it, at(it.b).object->slots()[it.c]);
      case Op::Global: return global(it);
      case Op::Define: world_.defs[it.b] = at(it.a); return true;
      case Op::Add: return set(it, wrapped(bitsOf(operand(it.b)) + bitsOf(operand(it.c))));
      case Op::Subtract: return set(it, wrapped(bitsOf(operand(it.b)) - bitsOf(operand(it.c))));
      case Op::Multiply: return set(it, wrapped(bitsOf(operand(it.b)) * bitsOf(operand(it.c))));
      case Op::Divide: return set(it, quotient(operand(it.b), operand(it.c)));
      case Op::Remainder: return set(it, remainderOf(operand(it.b), operand(it.c)));
      case Op::Less: return compared(it, operand(it.b).number < operand(it.c).number);
      case Op::LessEqual: return compared(it, operand(it.b).number <= operand(it.c).number);
      case Op::Equal: return equal(it);
      case Op::Negate: return set(it, wrapped(0 - bitsOf(at(it.b))));
      case Op::Not: return set(it, Value::boolean(at(it.b).number == 0));
      case Op::Concat: return concat(it);
      case Op::StringOfInt: return mayAllocate() && set(it, decimal(world_.heap, at(it.b)));
      case Op::StringLength: return set(it, Value::integer(charactersIn(*at(it.b).object)));
      case Op::Cons: return mayAllocate() && set(it, world_.heap.cons(at(it.b), at(it.c)));
      case Op::Tuple: return make(it, Object::Kind::Tuple, registers(it.b, it.c));
      case Op::List: return mayAllocate() && set(it, world_.heap.list(registers(it.b, it.c)));
      case Op::Record: return record(it);
      case Op::Variant: return make(it, Object::Kind::Variant, registers(it.b, 1), it.c);
      case Op::Copy: return copy(it, 0);
      case Op::SetField: return setField(it);
      case Op::Closure: return closure(it);
      case Op::DefClosure: return make(it, Object::Kind::Closure, {}, it.c, Annotations::kRoot);
      case Op::Instantiate: return copy(it, enterContext(world_, it.c, context()));
      case Op::Jump: return jumpIf(true, it);
      case Op::JumpIf: return jumpIf(at(it.a).number != 0, it);
      case Op::JumpUnless: return jumpIf(at(it.a).number == 0, it);
      case Op::JumpIfNil: return jumpIf(!at(it.a).isObject(), it);
      case Op::JumpIfCons: return jumpIf(at(it.a).isObject(), it);
      case Op::JumpUnlessMadeBy: return jumpIf(constructorOf(at(it.a)) != it.b, it);
      case Op::Round: return passHead({}) && step();
      case Op::LeaveLoop: return leaveLoop(it);
      case Op::Call: return call(it, true);
      case Op::Force: return call(it, false);
      case Op::TailCall: return tailCall(it);
      case Op::Return: return leave(it);
      case Op::Create: return create(it);
      case Op::Read: return read(it);
      case Op::Write: return write(it);
      case Op::Test: return test(it);
      case Op::Spawn: return isStepDue() && pause(Pause::Spawn);
      case Op::EnterAtomic: return enterAtomic();
      case Op::LeaveAtomic: return thread_.transaction->leaveNested() || pause(Pause::AtomicEnds);
      case Op::EnterFlow: return enterFlow(it);
      case Op::LeaveFlow: thread_.inForce = static_cast<PolicyId>(at(it.a).number); return true;
    }
    __builtin_unreachable();
  }

  bool make(const Instruction& it, Object::Kind kind, std::span<const Value> slots,
            std::uint32_t origin = 0, Annotations::Context context = 0) {
    return mayAllocate() && set(it, world_.heap.make(kind, slots, origin, context));
  }

  bool record(const Instruction& it) {
    const std::size_t count = world_.program.records[it.c].fields.size();
    return make(it, Object::Kind::Record, registers(it.b, count), it.c);
  }

  bool closure(const Instruction& it) {
    const std::size_t count = world_.bytecode.functions[it.c].captures.size();
    return make(it, Object::Kind::Closure, registers(it.b, count), it.c, context());
  }

  bool copy(const Instruction& it, Annotations::Context context) {
    const Object& original = *at(it.b).object;
    return make(it, original.kind, original.parts(), original.origin, context);
  }

  bool setField(const Instruction& it) {
    Object& record = *at(it.a).object;
    copyValue(record.slots()[it.c], at(it.b));
    record.isPlainData = record.isPlainData && isPlainData(at(it.b));
    return true;
  }

  bool global(const Instruction& it) {
    const std::optional<Value>& value = world_.defs[it.b];
    return !value || (set(it, *value) && jumpIf(true, it));
  }

  /// Most comparisons are followed by a jump on their answer, which is taken without a dispatch.
  bool compared(const Instruction& it, bool answer) {
    set(it, Value::boolean(answer));
    if (next_->op == Op::JumpUnless && next_->a == it.a) jumpIf(!answer, *next_++);
    return true;
  }

  bool equal(const Instruction& it) {
    const Value& left = operand(it.b);
    const Value& right = operand(it.c);
    if (!left.isObject()) return compared(it, !right.isObject() && left.number == right.number);
    publish();
    const bool answer = areEqual(left, right, world_.meter);
    refresh();
    return compared(it, answer);
  }

  bool concat(const Instruction& it) {
    const Value& left = operand(it.b);
    const Value& right = operand(it.c);
    if (lengthOf(*left.object) + lengthOf(*right.object) > world_.heap.limit()) {
      return pause(Pause::StringTooLong);
    }
    return mayAllocate() && set(it, concatenate(world_.heap, left, right));
  }

  const Function& calleeOf(const Instruction& it) {
    return world_.bytecode.functions[it.b == kNone ? at(it.a + 1).object->origin : it.b];
  }

  bool call(const Instruction& it, bool isStep) {
    const Function& callee = calleeOf(it);
    Value* window = registers_ + it.a + 1;
    if (!fits(window, callee) || (isStep && !step())) return false;
    at(it.a) = linkTo(static_cast<std::uint32_t>(next_ - code_), it.a + 1, thread_.inForce);
    registers_ = window;
    next_ = code_ + callee.entry;
    return true;
  }

  bool tailCall(const Instruction& it) {
    const Function& callee = calleeOf(it);
    if (!fits(registers_, callee) || !passHead(registers(it.a + 1, it.c + 1)) || !step()) {
      return false;
    }
    for (Register index = 0; index <= it.c; ++index) copyValue(at(index), at(it.a + 1 + index));
    next_ = code_ + callee.entry;
    return true;
  }

  /// Before the step with which a round can begin. False if the thread is to sleep instead.
  bool passHead(std::span<const Value> call) {
    if (stepsLeft_ > watchesFrom_ || stepsLeft_ == 0) return true;
    publish();
    thread_.sleepsIn = thread_.idleDetector.passHead({thread_.base, thread_.pc, call},
                                                     thread_.steps, world_.cellCount);
    refresh();
    return !thread_.sleepsIn || pause(Pause::Sleep);
  }

  bool leaveLoop(const Instruction& it) {
    if (thread_.idleDetector.isWatching()) thread_.idleDetector.leftLoop(base(), it.c);
    return true;
  }

  bool leave(const Instruction& it) {
    if (isObserved_ && thread_.idleDetector.isWatching()) thread_.idleDetector.leftCall(base());
    Value& link = registers_[-1];
    const Value& result = at(it.a);
    next_ = code_ + link.continuation.pc;
    thread_.inForce = link.continuation.policy;
    registers_ -= link.distance;
    copyValue(link, result);
    return true;
  }

  bool create(const Instruction& it) {
    if (!mayAllocate() || !step()) return false;
    const std::array slots{at(it.b), Value::integer(++world_.cellCount)};
    set(it, world_.heap.make(Object::Kind::Cell, slots, it.c, context()));
    return !isObserved_ || tell([&] { noteCreate(world_, thread_, it.c, *at(it.a).object); });
  }

  bool read(const Instruction& it) {
    if (!step()) return false;
    Object& cell = *operand(it.b).object;
    set(it, cell.slots()[0]);
    return !isObserved_ || tell([&] { noteRead(world_, thread_, it.c, cell); });
  }

  bool write(const Instruction& it) {
    if (!isStepDue()) return false;
    Object& cell = *operand(it.a).object;
    if (cell.isAwaited && !thread_.transaction && wakesSleepers(world_, cell, at(it.b))) {
      world_.awaitedCell = &cell;
      return pause(Pause::Wake);
    }
    step();
    if (isObserved_ || cell.isAwaited) {
      return tell([&] { writeObserved(world_, thread_, it.c, cell, at(it.b)); });
    }
    copyValue(cell.slots()[0], at(it.b));
    return true;
  }

  bool test(const Instruction& it) {
    if (!step()) return false;
    const bool answer =
        world_.lattice.covers(world_.allows[thread_.domain], world_.program[it.c].policy);
    set(it, Value::boolean(answer));
    return !isObserved_ || tell([&] { noteTest(world_, thread_, it.c, answer); });
  }

  bool enterAtomic() {
    if (!thread_.transaction) return isStepDue() && pause(Pause::AtomicBegins);
    if (!step()) return false;
    thread_.transaction->enterNested();
    return true;
  }

  bool enterFlow(const Instruction& it) {
    set(it, Value::integer(thread_.inForce));
    thread_.inForce = world_.lattice.unite(thread_.inForce, world_.program[it.c].policy);
    return true;
  }

  /// Calls code that looks at the thread or at the meter.
  template <typename Observer>
  bool tell(Observer observer) {
    publish();
    observer();
    refresh();
    return true;
  }

  /// Brings the thread and the meter up to date.
  void publish() {
    thread_.pc = static_cast<std::uint32_t>(next_ - 1 - code_);
    thread_.base = base();
    const std::uint64_t taken = leftWhenCounted_ - stepsLeft_;
    leftWhenCounted_ = stepsLeft_;
    if (thread_.transaction) return world_.meter.addExtraWork(taken);
    world_.meter.addSteps(taken);
    thread_.steps += taken;
  }

  /// Takes in what other code has done to the thread and the meter since `publish`.
  void refresh() {
    leftWhenCounted_ = stepsLeft_ = std::min(stepsLeft_, world_.meter.left());
    isObserved_ = isObserved(world_, thread_);
    const std::uint64_t end = thread_.steps + stepsLeft_;
    watchesFrom_ = thread_.transaction ? 0 : end - std::min(end, thread_.idleDetector.nextWatch());
  }

  [[nodiscard]] std::uint32_t base() const {
    return static_cast<std::uint32_t>(registers_ - thread_.stack.data());
  }
  Value& at(Register index) { return registers_[index]; }
  std::span<const Value> registers(Register first, std::size_t count) {
    return {registers_ + first, count};
  }
  Annotations::Context context() { return at(0).object->context; }
  const Value& operand(std::uint32_t index) {
    return index < kConstantOperand ? at(index) : constants_[index - kConstantOperand];
  }
  bool set(const Instruction& it, const Value& value) {
    copyValue(at(it.a), value);
    return true;
  }
  bool jumpIf(bool condition, const Instruction& it) {
    if (condition) next_ = code_ + it.c;
    return true;
  }
  bool pause(Pause reason) {
    pause_ = reason;
    return false;
  }
  bool isStepDue() { return stepsLeft_ > 0 || pause(Pause::TurnOver); }
  bool step() {
    if (!isStepDue()) return false;
    --stepsLeft_;
    return true;
  }
  bool mayAllocate() { return !world_.heap.wantsCollection() || pause(Pause::HeapFull); }
  bool fits(const Value* window, const Function& callee) {
    const std::size_t needed =
        static_cast<std::size_t>(window - thread_.stack.data()) + callee.registerCount;
    if (needed <= thread_.stack.size()) return true;
    world_.stackNeeded = needed;
    return pause(Pause::StackFull);
  }

  World& world_;
  Thread& thread_;
  const Instruction* code_;
  const Value* constants_;
  const Instruction* next_;
  Value* registers_;
  std::uint64_t stepsLeft_;
  std::uint64_t leftWhenCounted_;
  std::uint64_t watchesFrom_ = 0;  ///< The idle detector's next watch, in terms of `stepsLeft_`.
  bool isObserved_ = false;
  Pause pause_ = Pause::TurnOver;
};

}  // namespace

Thread threadFor(const Bytecode& bytecode, Value closure) {
  const Function& function = bytecode.functions[closure.object->origin];
  Thread thread{
      .stack = std::vector<Value>(1 + function.registerCount), .base = 1, .pc = function.entry};
  thread.stack[0] = linkTo(Bytecode::kHaltPc, 1, kNoPolicy);
  thread.stack[1] = closure;
  return thread;
}

[[gnu::flatten]] Pause advance(World& world, Thread& thread, std::uint64_t steps) {
  return Interpreter(world, thread, steps).run();
}

}  // namespace dsec::runtime
