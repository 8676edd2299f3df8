#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/database/database.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// A step of a trail, in the source.
struct Moment {
  Step::Kind kind = Step::Kind::Call;
  Demand demand = Demand::None;
  DeclRef decl;
  ExprId expr = kNone;

  /// A call, or the use of a function's name.
  [[nodiscard]] bool isPassage() const { return kind >= Step::Kind::Call; }
  [[nodiscard]] Place place() const { return {decl, expr}; }
};

/// The declarations that an explanation rests on. Of very many, none are kept.
struct Sources {
  std::vector<DeclRef> decls;
  bool isComplete = true;

  void add(DeclRef decl);
  void add(const Sources& others);
};

/// A trail followed through every def, and cut down to what a person would read: of many calls, the
/// first and the last few.
struct Story {
  std::vector<Moment> moments;  ///< From the inside out.
  bool isAbridged = false;
  Sources defs;  ///< Those that it was followed into.

  [[nodiscard]] const Moment* find(Step::Kind kind) const;
};

/// Reads trails, for as long as the workspace does not change.
class Storyteller {
 public:
  explicit Storyteller(const Workspace& workspace) : workspace_(workspace) {}

  const Story& tell(const Trace& trace, Trail trail);

  [[nodiscard]] const Expr& exprOf(const Moment& moment) const {
    return workspace_.decl(moment.decl).exprs[moment.expr];
  }
  /// For a call, the function that is called; otherwise the part that names the construct.
  [[nodiscard]] Span spanOf(const Moment& moment) const;
  [[nodiscard]] Location locate(const Moment& moment) const {
    return workspace_.locate(moment.decl, spanOf(moment));
  }
  [[nodiscard]] std::string textOf(const Moment& moment) const;
  /// The innermost construct of this kind around `expr`, or kNone.
  ExprId enclosing(DeclRef decl, ExprId expr, ExprKind kind);

 private:
  Story compose(const Trace& trace, const Step& step);
  Story intoDef(const Trace& trace, const Step& step, const Moment& name);

  const Workspace& workspace_;
  std::map<std::pair<const Trace*, Trail>, Story> told_;
  std::map<DeclRef, std::vector<ExprId>> parents_;
  std::uint32_t depth_ = 0;
};

/// `f` in `f a b`.
ExprId calleeOf(const Decl& decl, ExprId expr);

}  // namespace dsec
