#pragma once

// A checked program as both evaluators take it: names are resolved, sugar and type annotations are
// gone, and steps are marked.
//
//     let p = A in B     is   Match A, with one arm
//     A && B             is   If A B false
//     if A then B        is   If A B ()
//     Some, on its own   is   fun x -> Some x

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/symbol.h"
#include "core/syntax/ast.h"

namespace dsec::ir {

using NodeId = Id<struct NodeTag>;
/// A local name: the Name pattern that binds it in the syntax tree of its declaration.
using Name = PatternId;

/// Each comment gives the fields in use, then the parts, in the order of their evaluation.
enum class Form : std::uint8_t {
  Unit,
  Bool,    ///< number: 0 or 1.
  Int,     ///< number.
  String,  ///< target: in `Program::strings`.
  /// name. With `needsContext` it also has the pattern and, as its part, the value of the `let`
  /// that binds the name. That value is to be evaluated and matched anew.
  Local,
  Var,        ///< target: in `Program::vars`. Its value is the cell.
  Def,        ///< target: in `Program::defs`; needsContext.
  Fun,        ///< One pattern; name: its own, if a `let rec` gives it one. Body.
  Tuple,      ///< Elements.
  List,       ///< Elements.
  Cons,       ///< Head, tail.
  Construct,  ///< target: in `Program::constructors`. The payload, if it has one.
  Record,     ///< target: in `Program::records`; slots. One part for each slot.
  Update,     ///< target, slots: as for Record. The record, then one part for each slot.
  Field,      ///< target, and one slot. The record.
  Unary,      ///< op. Operand.
  Binary,     ///< op: never And, Or or Cons. Left, right.
  Deref,      ///< Cell.
  Ref,        ///< level. Content.
  Assign,     ///< Cell, content.
  Apply,      ///< callee. Function, argument.
  Match,      ///< A pattern for each arm. Subject, then the arms.
  If,         ///< Condition, then, else.
  Sequence,   ///< Two statements or more.
  While,      ///< Condition, body.
  Flow,       ///< policy. Body.
  Allowed,    ///< policy. Then, else.
  Spawn,      ///< level; target: in `Program::domains`. Body.
  Atomic,     ///< Body.
};

struct Pattern {
  /// Each comment gives the fields in use, then the parts.
  enum class Kind : std::uint8_t {
    Any,          ///< `_` or `()`.
    Name,         ///< name.
    Bool,         ///< number: 0 or 1.
    Int,          ///< number.
    String,       ///< target: in `Program::strings`.
    Tuple,        ///< Elements.
    List,         ///< Elements.
    Cons,         ///< Head, tail.
    Constructor,  ///< target: in `Program::constructors`. The payload, if it has one.
    Record,       ///< target: in `Program::records`; slots. One part for each slot.
  };

  Kind kind = Kind::Any;
  Name name = kNone;
  std::uint32_t target = kNone;
  std::int64_t number = 0;
  std::vector<Pattern> parts;
  std::vector<std::uint32_t> slots;
};

struct Node {
  Form form = Form::Unit;
  Operator op = Operator::None;
  /// See `takesStep`. A call that gives a named function all of its parameters is one step: after
  /// `def f a b = …`, only the outer Apply of `f 1 2` is marked.
  bool isStep = false;
  bool needsContext = false;  ///< See `Annotations`.
  std::vector<NodeId> parts;
  std::vector<Pattern> patterns;
  std::vector<std::uint32_t> slots;  ///< The places of fields in the declaration of their type.
  Name name = kNone;
  std::uint32_t target = kNone;
  NodeId callee = kNone;  ///< On the Apply that completes such a call: the function's first Fun.
  std::int64_t number = 0;
  LevelId level = kPublic;
  PolicyId policy = kNoPolicy;

  DeclRef decl;
  ExprId expr = kNone;  ///< What it was made from. Sugar makes several nodes from one expression.
  Span span;            ///< What a message marks: all of a read or write, else `Expr::head`.
};

/// The names of domains, vars and threads are those of `ProgramNames`. All three lists are in
/// source order, imported files first.
struct Program {
  struct Domain {
    std::string name;
    DeclRef decl;
    std::optional<PolicyId> allows;  ///< Nothing if it is declared without `allows`.
  };
  struct Var {
    std::string name;
    DeclRef decl;
    LevelId level = kPublic;
    NodeId initial = kNone;  ///< Takes no step.
  };
  struct Thread {
    std::string name;
    DeclRef decl;
    std::uint32_t domain = 0;
    LevelId level = kPublic;
    NodeId body = kNone;
  };
  struct Def {
    DeclRef decl;
    NodeId body = kNone;  ///< Takes no step.
  };
  struct Record {
    DeclRef type;
    std::vector<std::string> fields;  ///< By slot.
  };
  /// Those of one type stand side by side, in the order of their declaration.
  struct Constructor {
    std::string name;
    DeclRef type;
    std::uint32_t index = 0;  ///< Among those of its type.
    bool hasPayload = false;
  };

  [[nodiscard]] const Node& operator[](NodeId id) const { return nodes[id]; }

  std::vector<Node> nodes;           ///< Parts come before their wholes.
  std::vector<std::string> strings;  ///< Distinct ones.
  std::vector<Domain> domains;
  std::vector<Var> vars;
  std::vector<Thread> threads;
  std::vector<Def> defs;                  ///< Only those that the threads and vars can reach.
  std::vector<Record> records;            ///< Of all files of the program.
  std::vector<Constructor> constructors;  ///< Likewise.
};

}  // namespace dsec::ir
