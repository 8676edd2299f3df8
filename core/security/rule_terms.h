#pragma once

#include <optional>
#include <utility>

#include "core/security/analysis.h"
#include "core/security/evenness.h"
#include "core/security/name_types.h"

namespace dsec {

/// The terms in which rules.cpp states the rules, for one declaration.
///
/// A demand `X → W(N)` is met by walking N with X in its guard: each write is compared with the
/// guard.
class RuleTerms {
 protected:
  /// What surrounds an expression, within its function or thread.
  struct Context {
    NodeId effects = kNone;  ///< Of that function or thread; receives W and the demands.
    Guard guard;
    PolicyId inForce = kNoPolicy;
    PolicyId tested = kNoPolicy;
    bool isAtomic = false;
  };

  struct Result {
    TypeId type = kPlain;
    Reads reads = kNone;  ///< What its value carries.
    Reads waits = kNone;  ///< T
  };

  /// The left side of a demand.
  struct Premise {
    Reads reads;
    Demand rule;
  };

  RuleTerms(Analysis& analysis, std::size_t member, const Analysis::FreeNames* free);

  [[nodiscard]] GroupExprId siteOf(ExprId id) const {
    return solver_.siteIfTracing(typing_.firstSite + id);
  }
  Trail stepAt(ExprId id, Step::Kind kind, Demand demand = Demand::None) {
    return solver_.step({kind, demand, typing_.firstSite + id});
  }
  [[nodiscard]] Lattice& lattice() const { return solver_.catalogue().lattice; }

  Reads guarding(ExprId id, Premise premise);
  /// `premise → W(what is walked in the returned context)`.
  Context under(Context context, ExprId id, Premise premise);
  /// The rest of a test of `reads`: they join the result, and T unless the test is even.
  void concludeTest(const Context& context, ExprId id, Reads reads, Result& whole);
  /// `guard → W(function)`
  void demandOfCall(const Context& context, NodeId function, Transfer call);

  Reads read(const Context& context, ExprId id, Atom source, Trail trail);
  /// A write of `cell`. What is stored and where, the `stored` premises, must flow to it too.
  void write(const Context& context, ExprId id, Atom cell, Trail trail,
             std::initializer_list<Premise> stored = {});
  /// The level of a cell, and a trail that starts at this access to it.
  std::pair<Atom, Trail> access(ExprId id, ShapeId cell, Step::Kind kind);
  void mayNotEnd(const Context& context, ExprId id);

  /// A policy with an error permits all and declares nothing, so that it causes no other error.
  [[nodiscard]] PolicyId permittedBy(PolicyExprId policy) const;
  [[nodiscard]] Elsewhere destination(UseId domain, LevelExprId position) const;

  Analysis& analysis_;
  Solver& solver_;
  ReadSets& sets_;
  EffectTypes& types_;
  const Typing& typing_;
  const Decl& decl_;
  Analysis::Member& member_;
  Environment environment_;
  NameTypes names_;

 private:
  bool isEven(ExprId test);

  std::optional<StepCounts> steps_;
};

}  // namespace dsec
