#pragma once

#include "core/security/trail.h"

namespace dsec {

/// What a value carries, or the T of an expression: see read_sets.h. kNone is the empty set.
using Reads = std::uint32_t;

/// What one call puts in place of the function's Argument and Closure.
struct Inputs {
  Reads argument = kNone;
  Reads closure = kNone;
};

/// What an edge of the solver's graph does to the items that pass along it.
struct Transfer {
  enum class Kind : std::uint8_t {
    Copy,
    // From a function. The first three put `inputs` in place.
    Call,       ///< Its effects, into its caller's, or a new thread's into its parent's.
    Result,     ///< What its result carries.
    Waits,      ///< Its T, as Read items.
    Writes,     ///< Its W.
    Wrap,       ///< The same function, under more policy or elsewhere.
    Fit,        ///< What `bound` does not permit, and the function's own demands and spawns.
    MustEnd,    ///< What keeps it out of `atomic`.
    Findings,   ///< What is an error at a boundary.
    Unsettled,  ///< What a boundary leaves to its users.
    // From a value.
    Own,      ///< Its outermost reads.
    All,      ///< The reads of all its parts.
    Inner,    ///< All but the plain reads among its outermost.
    Code,     ///< What decides its functions. `detail` is its type, a variable.
    Delay,    ///< Its reads, now in T.
    Place,    ///< It becomes the part of another that has the label `detail`.
    Split,    ///< Sorts its items by part; see `Solver::partOf`.
    Descend,  ///< What its outermost items say of the part that has the label `detail`.
    Fill,     ///< Each read goes into the form numbered `detail`; see `fill`.
  };

  Kind kind = Kind::Copy;
  bool isAtomic = false;        ///< The call is inside `atomic`.
  bool onlyInputs = false;      ///< Leaves out the function's own reads and effects.
  bool takesBlame = false;      ///< `site` replaces the sites that items have.
  CallNumber number = kNoCall;  ///< Of a call: the same in its Call, Result and Waits.
  std::uint32_t detail = kNone;
  Inputs inputs;
  PolicyId inForce = kNoPolicy;
  PolicyId tested = kNoPolicy;
  Elsewhere elsewhere;
  BoundId bound = kNone;
  GroupExprId site = kNone;       ///< For the items that have none in this declaration.
  GroupExprId spawnSite = kNone;  ///< For those that it sends elsewhere.
  Trail step = kNone;
  Trail spawnStep = kNone;

  [[nodiscard]] bool isCall() const {
    return kind == Kind::Call || kind == Kind::Result || kind == Kind::Waits;
  }
};

/// Makes a Demand, Feeds or Requires one of the thread at `position`, where no caller's policy
/// applies.
void settleAt(LevelId position, Item& item);

/// Turns an item of a function into one of the code that calls it. False if nothing is left of it.
/// An input stays an input, for the solver to replace.
bool passCall(Lattice& lattice, const Transfer& call, Item& item);

/// Selects a function's result, T or W. False if the item is not part of it.
bool passSelection(Lattice& lattice, const Transfer& selection, Item& item);

/// False if the bound permits the item.
bool passFit(Catalogue& catalogue, const Transfer& fit, Item& item);

/// False if the item does not keep its function from ending.
bool passMustEnd(Item& item);

/// Applies Own, All, Inner, Code, Delay, Place or Descend. False if the read is left out.
bool passValue(Paths& paths, Detail detail, const Transfer& transfer, Item& read);

/// `form` with `read` as its source. With the form "Demand: … must flow to `public`", a read of
/// `secret` gives "Demand: `secret` must flow to `public`".
Item fill(Catalogue& catalogue, Detail detail, Item form, const Item& read);

}  // namespace dsec
