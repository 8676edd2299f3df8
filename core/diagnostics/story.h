#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <vector>

#include "core/database/database.h"
#include "core/diagnostics/problem.h"
#include "core/diagnostics/written_flows.h"
#include "core/security/evenness.h"

namespace dsec {

/// A step of a trail, in the source.
struct Moment {
  Step::Kind kind = Step::Kind::Call;
  Demand demand = Demand::None;
  DeclRef decl;
  ExprId expr = kNone;

  /// A call, or the use of a function's name.
  [[nodiscard]] bool isCall() const { return kind == Step::Kind::Call || kind == Step::Kind::Name; }
  /// What a story may have any number of. It has at most one moment of each other kind.
  [[nodiscard]] bool isPassage() const {
    return isCall() || kind == Step::Kind::Named || kind == Step::Kind::Part ||
           kind == Step::Kind::Passed || kind == Step::Kind::Chosen;
  }
  [[nodiscard]] Place place() const { return {decl, expr}; }
};

/// The declarations that an explanation rests on. Of very many, none are kept.
struct Sources {
  std::vector<DeclRef> decls;
  bool isComplete = true;

  void add(DeclRef decl);
  void add(const Sources& others);
};

/// A trail followed through every def, and cut down to what a person would read: of many
/// passages, the first and the last few.
struct Story {
  std::vector<Moment> moments;  ///< From the inside out.
  bool isAbridged = false;
  Sources defs;  ///< Those that it was followed into.

  [[nodiscard]] const Moment* find(Step::Kind kind) const;
  [[nodiscard]] bool startsWith(Step::Kind kind) const {
    return !moments.empty() && moments[0].kind == kind;
  }
  /// As it does where only a written arrow type says what a function does.
  [[nodiscard]] bool startsWithCall() const { return !moments.empty() && moments[0].isCall(); }
  /// The read or write, or the call through a written arrow type. kNone where that is not known.
  [[nodiscard]] Place start() const;
};

/// Reads trails, for as long as the workspace does not change.
class Storyteller {
 public:
  /// Past `deepestDefs` defs that call each other, the start of a trail goes untold.
  explicit Storyteller(const Workspace& workspace, std::uint32_t deepestDefs = kNone)
      : workspace_(workspace), flows_(workspace), defsLeft_(deepestDefs) {}

  const Story& tell(const Trace& trace, Trail trail);

  [[nodiscard]] const Expr& exprOf(Place place) const {
    return workspace_.decl(place.decl).exprs[place.expr];
  }
  [[nodiscard]] const Expr& exprOf(const Moment& moment) const { return exprOf(moment.place()); }
  /// For a call, the function that is called; for a local name, where it is bound; otherwise the
  /// part that names the construct.
  [[nodiscard]] Span spanOf(const Moment& moment) const;
  [[nodiscard]] Location locate(const Moment& moment) const {
    return workspace_.locate(moment.decl, spanOf(moment));
  }
  [[nodiscard]] std::string textOf(const Moment& moment) const;
  /// The innermost construct of one of these kinds around `place`, or kNone.
  ExprId enclosing(Place place, std::initializer_list<ExprKind> kinds);
  /// `f a b`, for `f` or `f a` in it.
  ExprId wholeCallOf(Place place);
  const StepCounts& stepsIn(DeclRef decl);
  WrittenFlows& flows() { return flows_; }

 private:
  const std::vector<ExprId>& parentsIn(DeclRef decl);
  Story compose(const Trace& trace, const Step& step);
  Story intoDef(const Trace& trace, const Step& step, const Moment& name);

  const Workspace& workspace_;
  WrittenFlows flows_;
  std::uint32_t defsLeft_;
  std::map<std::pair<const Trace*, Trail>, Story> told_;
  std::map<DeclRef, std::vector<ExprId>> parents_;
  std::map<DeclRef, StepCounts> steps_;
  std::uint32_t depth_ = 0;
};

/// `f` in `f a b`.
ExprId calleeOf(const Decl& decl, ExprId expr);

}  // namespace dsec
