#pragma once

// A program as the verifier sees it: a small calculus with every top-level name resolved.

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/verify/semantics/terms.h"

namespace dsec {
class Annotations;
}

namespace dsec::verify {

using CodeId = std::uint32_t;
using DomainId = std::uint32_t;

/// Each comment gives the fields in use, then the parts.
enum class Form : std::uint8_t {
  Constant,  ///< constant: a literal or a var.
  Local,     ///< name. If `needsContext`: the pattern of its `let`, and the value that this binds.
  Def,       ///< target: in `Program::defs`.
  Fun,       ///< One pattern; name: its own, if it is recursive. Body.
  Tuple,     ///< The first element, the others.
  Cons,      ///< Head, tail.
  Deref,     ///< Cell.
  Ref,       ///< level. Content.
  Assign,    ///< Cell, content.
  Unary,     ///< op. Operand.
  Binary,    ///< op. Left, right.
  Apply,     ///< Function, argument.
  Match,     ///< A pattern for each arm; `let` has one arm. Subject, the arms.
  If,        ///< Condition, then, else. Also `&&` and `||`.
  Sequence,  ///< First, second.
  Flow,      ///< policy. Body.
  Allowed,   ///< policy. Then, else.
  Spawn,     ///< level; target: the domain. Body.
  While,     ///< target: the If that it unfolds to. Condition, body.
};

/// How many leading parts are evaluated before the construct takes its own step.
std::size_t operandCount(Form form);

struct Code {
  Form form = Form::Constant;
  std::vector<CodeId> parts;
  std::vector<PatternId> patterns;  ///< kNone ignores its value.
  PatternId name = kNone;
  Term constant = Terms::kUnit;
  Operator op = Operator::None;
  LevelId level = kPublic;
  PolicyId policy = kNoPolicy;
  std::uint32_t target = kNone;
  bool needsContext = false;  ///< See `Annotations`.

  DeclRef decl;
  ExprId expr = kNone;  ///< None in a function that the verifier made up.
  Span span;

  // Derived by `Program::add`.
  bool isValue = false;
  std::vector<PatternId> free;   ///< Sorted.
  std::vector<PatternId> later;  ///< Those still needed once the first operand has a value.
};

struct Program {
  struct Domain {
    std::string name;
    DeclRef decl;
    PolicyId allows = kNoPolicy;
    bool isKnown = true;  ///< To the checker.
  };
  struct Var {
    std::string name;
    DeclRef decl;
    LevelId level = kPublic;
    CodeId initial = kNone;
    Term shape = Terms::kUnit;
  };
  struct Thread {
    std::string name;
    DeclRef decl;
    DomainId domain = 0;
    LevelId level = kPublic;
    CodeId body = kNone;
  };

  Program(const Workspace& checked, Mechanism chosen) : workspace(checked), mechanism(chosen) {}

  CodeId add(Code node);
  /// The names that a pattern binds, from left to right.
  [[nodiscard]] std::vector<PatternId> namesIn(DeclRef decl, PatternId pattern) const;

  const Workspace& workspace;
  Mechanism mechanism;
  Terms terms;
  std::deque<Code> code;
  std::vector<CodeId> defs;
  std::vector<Domain> domains;
  std::vector<Var> vars;
  std::vector<Thread> threads;
  std::vector<Term> constants;  ///< The ints and strings in the code; those that it compares first.
  std::map<CodeId, std::string> madeUp;  ///< What each made-up function does, in words.
};

/// Fills in an empty program. It must have no errors other than those of the security rules.
/// `annotations` is null under the static mechanism. `onlyThread` is empty for all threads.
void lower(Program& program, FileId root, const Annotations* annotations,
           const std::string& onlyThread);

}  // namespace dsec::verify
