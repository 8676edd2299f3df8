#pragma once

// A program, compiled for a register machine.
//
// A call's registers are a window on its thread's stack. Register 0 holds the closure that runs and
// the arguments follow; just below the window lies the Link that says how to go on in the caller,
// and the result replaces that Link. So a thread's whole continuation is data, and any thread can
// be set aside before any instruction.

#include <cstdint>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/symbol.h"
#include "core/runtime/heap.h"
#include "core/syntax/ast.h"

namespace dsec::runtime {

/// `a`, `b` and `c` are registers unless they are called something else. Those marked * count as a
/// step: another thread may run just before them, and nowhere else.
enum class Op : std::uint8_t {
  Halt,
  Stuck,  ///< No pattern matched, which the checker rules out.
  Step,   ///< * Starts a thread, or a round of a loop.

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
  Equal,  ///< * for each kilobyte of two strings of one length.
  Cons,
  Concat,
  Negate,  ///< a = -b.
  Not,     ///< a = not b.

  Tuple,        ///< a = a tuple of the c registers from b on.
  List,         ///< Likewise.
  Closure,      ///< a = function c, capturing the registers from b on.
  Recipe,       ///< a = function c, which evaluates a def, in the root context.
  Instantiate,  ///< a = closure b, in the context of the name at site c.

  Jump,        ///< Go to c.
  JumpIf,      ///< Go to c if a.
  JumpUnless,  ///< Go to c unless a.
  JumpIfNil,   ///< Go to c if list a is empty.
  JumpIfCons,  ///< Go to c unless list a is empty.
  Call,        ///< * a = closure a+1 applied to a+2…; by function b, or kNone for its own.
  TailCall,    ///< * Likewise, in place of the running call; c is the number of arguments.
  Force,       ///< Like Call, for a closure that only builds a value.
  Return,      ///< The result is a.

  Create,     ///< * a = a new cell that holds b; site c.
  Read,       ///< * a = !b; site c.
  Write,      ///< * a := b; site c.
  Test,       ///< * a = whether the domain covers the policy of site c.
  Spawn,      ///< * Start closure a at the domain of site c.
  EnterFlow,  ///< a = the policy in force, to which that of site c is added. Only for tracing.
  LeaveFlow,  ///< The policy in force = a.
};

struct Instruction {
  Op op = Op::Halt;
  std::uint32_t a = 0;
  std::uint32_t b = 0;
  std::uint32_t c = 0;
};

/// The b and c of Add down to Equal, and the cell of Read and Write, may be this plus the number of
/// a constant. That spares a third of the instructions of a typical loop.
inline constexpr std::uint32_t kConstantOperand = 1U << 31U;

using Register = std::uint32_t;
using FunctionId = std::uint32_t;
using SiteId = std::uint32_t;
using DomainId = std::uint32_t;

/// What a closure can capture: a local name's value, or the recipe for evaluating it anew.
struct Variable {
  PatternId name = kNone;
  ExprId recipeOf = kNone;  ///< A Let or LetRec, in place of `name`.
  auto operator<=>(const Variable&) const = default;
};

struct Function {
  enum class Kind : std::uint8_t {
    Fun,     ///< `expr` and the Funs directly inside it, `arity` in all.
    Thread,  ///< `expr` is a Spawn, or kNone for the body of a thread declaration.
    Recipe,  ///< `expr` is a Let or LetRec, or kNone for the body of a def or var.
  };

  Kind kind = Kind::Fun;
  DeclRef decl;
  ExprId expr = kNone;
  std::uint32_t arity = 0;
  PatternId self = kNone;  ///< The name that a LetRec gives it.
  std::vector<Variable> captures;
  std::uint32_t entry = 0;
  std::uint32_t registerCount = 0;
};

/// The source of an instruction, with what was resolved there.
struct Site {
  DeclRef decl;
  ExprId expr = kNone;  ///< None for the cell of a var.
  PolicyId policy = kNoPolicy;
  DomainId domain = kNone;
};

struct Program {
  static constexpr std::uint32_t kHaltPc = 0;
  static constexpr std::uint32_t kStuckPc = 1;

  struct Var {
    Symbol symbol;
    Value cell;
    FunctionId initial = kNone;
  };
  struct Start {
    Symbol thread;
    DomainId domain = kNone;
    FunctionId body = kNone;
  };

  std::vector<Instruction> code;
  std::vector<std::uint32_t> registersInUse;  ///< At each instruction; the collector's roots.
  std::vector<Function> functions;
  std::vector<Site> sites;
  std::vector<Value> constants;  ///< The cells of vars too.
  std::uint32_t defCount = 0;
  std::uint32_t maxRegisterCount = 0;
  std::vector<Symbol> domains;
  std::vector<Var> vars;
  std::vector<Start> threads;
};

}  // namespace dsec::runtime
