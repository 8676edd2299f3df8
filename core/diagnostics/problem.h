#pragma once

#include <cstdint>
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

/// An expression of some declaration; kNone where it is not known.
struct Place {
  DeclRef decl;
  ExprId expr = kNone;
  auto operator<=>(const Place&) const = default;
};

/// A diagnostic with the facts that a fix or a search for a witness needs. Bare expressions are
/// those of `decl`.
struct Problem {
  struct Leak {
    LeakKind kind = LeakKind::Direct;
    LevelId read = kPublic;        ///< As declared.
    PolicyId inForce = kNoPolicy;  ///< When the read happens.
    LevelId written = kPublic;
    Place readAt;    ///< The `!`, the `allowed`, or a call through a bound.
    Place readName;  ///< The name by which the cell that is read is known.
    Place writeAt;   ///< The `:=`, `ref` or `spawn`, or a call through a bound.
    /// The read (`!`, `allowed`), then each call that leads to it, from the inside out.
    std::vector<ExprId> readPath;
    std::vector<ExprId> writePath;  ///< The same for the write.
    ExprId guard = kNone;           ///< The construct whose rule makes the demand.
    Place delayAt;                  ///< For a timing leak: the test whose time depends on the read.
    std::vector<ExprId> delayPath;  ///< Each call that leads to that test, from the inside out.
    Place idleFlow;  ///< A `flow` on the way that would permit it, if it covered the read.
    std::optional<Symbol> readVar;
    std::optional<Symbol> writtenVar;
    std::optional<Symbol> domain;  ///< Where the read happens, if the text says.
    /// A declared policy that would permit it, else the least one; none if `read` is `{}`.
    PolicyId remedy = kNoPolicy;
  };
  struct Unconfined {
    PolicyId lacking = kNoPolicy;
    Symbol domain;
    Place flowAt;  ///< The `flow`, or a call through a bound.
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
  struct MissingFields {
    ExprId record = kNone;
    std::vector<std::string> names;
  };
  struct MisspeltConstructor {
    PatternId pattern = kNone;
    std::string nearest;  ///< Empty if nothing is near.
  };
  using Facts = std::variant<std::monostate, Leak, Unconfined, MissingFlow, UnusedFlow, UnknownName,
                             MissingDeref, MissingArms, MissingFields, MisspeltConstructor>;

  Diagnostic diagnostic;
  DeclRef decl;
  Facts facts;
  std::uint64_t wordsId = 0;  ///< Set by `ProblemCache`.
};

bool startsBefore(const Problem& left, const Problem& right);
/// Whether runs of the program could show that it is real: a leak, or an unconfined `flow`.
bool canBeWitnessed(const Problem& problem);
/// The declarations that the facts refer to.
std::vector<DeclRef> declarationsIn(const Problem::Facts& facts);

}  // namespace dsec
