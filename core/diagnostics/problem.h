#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/symbol.h"
#include "core/security/demand.h"
#include "core/syntax/ast.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// A diagnostic with the facts that a fix needs. Expressions are those of `decl`.
struct Problem {
  struct Leak {
    LeakKind kind = LeakKind::Direct;
    LevelId read = kPublic;        ///< As declared.
    PolicyId inForce = kNoPolicy;  ///< When the read happens.
    LevelId written = kPublic;
    /// The read (`!`, `allowed`), then each call that leads to it, from the inside out.
    std::vector<ExprId> readPath;
    ExprId guard = kNone;  ///< The construct whose rule makes the demand.
    std::optional<Symbol> writtenVar;
    std::optional<Symbol> domain;  ///< Where the read happens, if this declaration says.
    /// A declared policy that would permit it, else the least one; none if `read` is `{}`.
    PolicyId remedy = kNoPolicy;
  };
  struct Unconfined {
    PolicyId lacking = kNoPolicy;
    Symbol domain;
    /// The `flow`, then each call that leads to it, from the inside out.
    std::vector<ExprId> path;
    ExprId spawn =
        kNone;  ///< None where the thread itself, or another declaration, chose `domain`.
  };
  struct MissingFlow {
    PolicyId required = kNoPolicy;
    ExprId call = kNone;
  };
  struct UnusedFlow {
    ExprId flow = kNone;
  };
  struct UnknownName {
    UseId use = kNone;
    std::string nearest;  ///< Empty if nothing is near.
  };
  struct MissingDeref {
    ExprId cell = kNone;
  };
  struct MissingArms {
    ExprId match = kNone;
    std::vector<std::string> patterns;
  };
  using Facts = std::variant<std::monostate, Leak, Unconfined, MissingFlow, UnusedFlow, UnknownName,
                             MissingDeref, MissingArms>;

  Diagnostic diagnostic;
  DeclRef decl;
  Facts facts;
};

}  // namespace dsec
