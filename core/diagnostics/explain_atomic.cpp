// The message about code inside `atomic` that is not sure to end.

#include <fmt/format.h>

#include "core/diagnostics/explainer.h"
#include "core/diagnostics/wording.h"

namespace dsec {
namespace {

struct Obstacle {
  std::string what;    ///< Completes "`atomic` cannot hold".
  std::string origin;  ///< Said at the construct.
  const char* help;
};

Obstacle obstacleIn(const Explainer& explainer, const Story& story) {
  constexpr const char* kCallApart =
      "call a `def` by its name instead, or make this call before or after the `atomic`";
  const Moment* start = story.find(Step::Kind::Endless);
  if (start == nullptr && story.isAbridged) {
    return {"code that may not end", "", "move it before or after the `atomic`"};
  }
  if (start == nullptr) {
    return {"a call through a written arrow type",
            "only the type of this function is known, so it may not end", kCallApart};
  }
  const ExprKind kind = explainer.teller.exprOf(*start).kind;
  if (kind == ExprKind::While) {
    return {"a `while`", "this loop may not end",
            "put the `atomic` inside the loop, or recurse over a list or a variant instead"};
  }
  if (kind == ExprKind::Spawn) {
    return {"a `spawn`", "a destination may refuse this, which stops the thread",
            "spawn before or after the `atomic`"};
  }
  if (kind == ExprKind::Ref) {
    return {"a call of a function taken from a cell",
            "the function comes from this cell, through which it could call itself", kCallApart};
  }
  return {"recursion that is not structural",
          fmt::format("{} recurs here, and no one argument gets smaller on every round",
                      explainer.teller.textOf(*start)),
          "recurse on a part that a pattern took out of an argument, such as `rest` in "
          "`x :: rest`, or move the call out of the `atomic`"};
}

void relateAtomic(const Explainer& explainer, const Story& story, Diagnostic& words) {
  for (const Moment& moment : story.moments) {
    if (moment.kind == Step::Kind::Name) continue;
    const ExprId around =
        explainer.teller.enclosing(moment.place(), {ExprKind::Atomic, ExprKind::Fun});
    if (around == kNone) continue;
    const Expr& expr = explainer.teller.exprOf(Place{moment.decl, around});
    if (expr.kind != ExprKind::Atomic) continue;
    return Explainer::relate(words, explainer.workspace.locate(moment.decl, expr.head),
                             "all of this must be sure to end", RelatedRole::Context);
  }
}

}  // namespace

Problem explainNotAtomic(const Explainer& explainer, std::span<const Finding* const> findings) {
  const Story& story = explainer.tell(findings[0]->trails.source);
  const Obstacle obstacle = obstacleIn(explainer, story);
  const ExprId mark = explainer.exprAt(findings[0]->item.site);
  Diagnostic words{.code = DiagnosticCode::NotAtomic,
                   .location = explainer.mark(mark),
                   .title = "`atomic` cannot hold " + obstacle.what,
                   .label = "this leads to it",
                   .help = obstacle.help};
  words.notes.emplace_back("every other thread waits while `atomic` runs");

  const Moment* origin = story.find(Step::Kind::Endless);
  if (origin == nullptr) origin = story.find(Step::Kind::Call);
  if (origin != nullptr && !obstacle.origin.empty()) {
    if (explainer.startsTheMark(words, *origin)) {
      words.label = obstacle.origin;
    } else {
      Explainer::relate(words, explainer.teller.locate(*origin), obstacle.origin,
                        RelatedRole::Origin);
    }
  }
  explainer.relateCalls(words, story, "leads to it", RelatedRole::Passage);
  relateAtomic(explainer, story, words);
  return {std::move(words), explainer.ref, {}};
}

}  // namespace dsec
