#pragma once

// A program, compiled for a register machine.
//
// A call's registers are a window on its thread's stack. Register 0 holds the closure that runs and
// the arguments follow; just below the window lies the Link that says how to go on in the caller,
// and the result replaces that Link. So a thread's whole continuation is data, and any thread can
// be set aside before any instruction.

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "core/ir/program.h"
#include "core/runtime/heap.h"

namespace dsec::runtime {

/// `a`, `b` and `c` are registers unless they are called something else. Those marked * count as a
/// step: another thread may run just before them, and nowhere else.
enum class Op : std::uint8_t {
  Halt,
  Stuck,  ///< No pattern matched, which the checker rules out.
  Start,  ///< * The first step of a thread.

  Constant,  ///< a = constant b.
  Move,      ///< a = b.
  Field,     ///< a = slot c of b.
  Global,    ///< If def b has been evaluated: a = its value, and go to c.
  Define,    ///< Def b = a.

  Add,  ///< a = b + c, and likewise down to Concat.
  Subtract,
  Multiply,
  Divide,
  Remainder,
  Less,
  LessEqual,
  Equal,
  Concat,
  Negate,  ///< a = -b, and likewise down to StringLength.
  Not,
  StringOfInt,
  StringLength,

  Cons,         ///< a = b :: c.
  Tuple,        ///< a = a tuple of the c registers from b on.
  List,         ///< Likewise.
  Record,       ///< a = a record of type c, of the registers from b on.
  Variant,      ///< a = constructor c applied to b.
  Copy,         ///< a = a copy of record b.
  SetField,     ///< Slot c of a = b. Only for a copy that was just made.
  Closure,      ///< a = function c, capturing the registers from b on.
  DefClosure,   ///< a = function c, which evaluates a def, in the root context.
  Instantiate,  ///< a = closure b, in the context of the name at node c.

  Jump,              ///< Go to c.
  JumpIf,            ///< Go to c if a.
  JumpUnless,        ///< Go to c unless a.
  JumpIfNil,         ///< Go to c if list a is empty.
  JumpIfCons,        ///< Go to c unless list a is empty.
  JumpUnlessMadeBy,  ///< Go to c unless the constructor of a is b.
  Round,             ///< * Starts a round of a loop.
  LeaveLoop,         ///< Ends the loop whose Round is at c.
  Call,              ///< * a = closure a+1 applied to a+2…; by function b, or kNone for its own.
  TailCall,          ///< * Likewise, in place of the running call; c is the number of arguments.
  Force,             ///< Like Call, for a closure that only builds a value.
  Return,            ///< The result is a.

  Create,       ///< * a = a new cell that holds b; node c.
  Read,         ///< * a = !b; node c.
  Write,        ///< * a := b; node c.
  Test,         ///< * a = whether the domain covers the policy of node c.
  Spawn,        ///< * Start closure a at the domain of node c.
  EnterAtomic,  ///< * No other instruction is a step until the LeaveAtomic that matches it.
  LeaveAtomic,
  EnterFlow,  ///< a = the policy in force, to which that of node c is added. Only for tracing.
  LeaveFlow,  ///< The policy in force = a.
};

struct Instruction {
  Op op = Op::Halt;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t c = 0;
};

/// The b and c of Add down to Concat, and the cell of Read and Write, may be this plus the number
/// of a constant. That spares a third of the instructions of a typical loop.
inline constexpr std::uint32_t kConstantOperand = 1U << 31U;

using Register = std::uint32_t;
using FunctionId = std::uint32_t;
using DomainId = std::uint32_t;

struct Function {
  enum class Kind : std::uint8_t {
    Fun,      ///< `node` and the Funs directly inside it, `arity` in all.
    Thread,   ///< `node` is the body of a declared thread.
    Spawned,  ///< `node` is a Spawn.
    Value,    ///< `node` is the value of a def, a var or a `let`.
  };

  Kind kind = Kind::Fun;
  ir::NodeId node = kNone;
  std::uint32_t arity = 0;
  std::vector<ir::Name> captures;  ///< Sorted.
  std::uint32_t entry = 0;
  std::uint32_t registerCount = 0;
};

struct Bytecode {
  static constexpr std::uint32_t kHaltPc = 0;
  static constexpr std::uint32_t kStuckPc = 1;

  /// The first constants are the cells of the vars, and the program's strings follow.
  [[nodiscard]] Object& cellOfVar(std::size_t var) const { return *constants[var].object; }

  std::vector<Instruction> instructions;
  std::vector<std::uint32_t> registersInUse;  ///< At each instruction; the collector's roots.
  /// The While of each Round, and the Apply of each Call and TailCall, by their places.
  std::unordered_map<std::uint32_t, ir::NodeId> sources;
  std::vector<Function> functions;
  std::vector<Value> constants;
  std::uint32_t maxRegisterCount = 0;
  std::vector<FunctionId> initialValues;  ///< For each var.
  std::vector<FunctionId> threadBodies;   ///< For each declared thread.
};

}  // namespace dsec::runtime
