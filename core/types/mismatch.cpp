#include "core/types/mismatch.h"

#include <fmt/format.h>

#include <utility>

#include "core/text/phrases.h"

namespace dsec {
namespace {

class MismatchWords {
 public:
  MismatchWords(const Decl& decl, const Shapes& shapes, const LevelNamer& levelName,
                const Mismatch& mismatch)
      : decl_(decl), shapes_(shapes), mismatch_(mismatch) {
    ShapePrinter printer(shapes, levelName);
    needed_ = ticked(printer.show(mismatch.needed));
    found_ = ticked(printer.show(mismatch.found));
  }

  TypeError write() {
    TypeError error{{.code = DiagnosticCode::TypeMismatch,
                     .span = mismatch_.span,
                     .title = fmt::format("expected {}, found {}", needed_, found_)}};
    describeNeed(error.diagnostic);
    describeClash(error.diagnostic);
    if (isUnreadCell()) {
      error.unreadCell = mismatch_.expr;
      error.diagnostic.help =
          fmt::format("this is a cell; read it with {}",
                      isName(mismatch_.expr) ? ticked("!" + textOf(mismatch_.expr)) : "`!`");
    }
    return error;
  }

 private:
  [[nodiscard]] std::string textOf(ExprId expr) const {
    return std::string(decl_.textOf(decl_.exprs[expr].span));
  }

  [[nodiscard]] bool isName(ExprId expr) const {
    return decl_.exprs[expr].kind == ExprKind::Local || decl_.exprs[expr].kind == ExprKind::Global;
  }

  [[nodiscard]] std::string causeHead() const {
    return ticked(decl_.textOf(decl_.exprs[mismatch_.cause].head));
  }

  [[nodiscard]] std::string callee() const {
    ExprId head = mismatch_.cause;
    while (decl_.exprs[head].kind == ExprKind::Apply) head = decl_.children(head)[0];
    return isName(head) ? ticked(textOf(head)) : "the function";
  }

  [[nodiscard]] bool isUnreadCell() const {
    if (mismatch_.expr == kNone || shapes_.kind(mismatch_.found) != ShapeKind::Ref) return false;
    const ShapeKind content = shapes_.kind(shapes_.part(mismatch_.found, 0));
    const ShapeKind needed = shapes_.kind(mismatch_.needed);
    return mismatch_.clash == Shapes::Clash::NotComparable ||
           (needed != ShapeKind::Ref && needed == content);
  }

  void describeNeed(LocalDiagnostic& words) const {
    switch (mismatch_.need) {
      case Need::Written: words.label = "the written type asks for " + needed_; break;
      case Need::Cell: describeNonCell(words); break;
      case Need::Content: words.label = "the cell holds " + needed_; break;
      case Need::Operand:
        words.label = fmt::format("{} takes {} here", causeHead(), needed_);
        if (decl_.exprs[mismatch_.cause].op == Operator::Add &&
            shapes_.kind(mismatch_.found) == ShapeKind::String) {
          words.help = "join strings with `^`";
        } else if (decl_.exprs[mismatch_.cause].op == Operator::Subtract &&
                   shapes_.kind(mismatch_.found) == ShapeKind::Arrow) {
          words.help = "`f -1` subtracts; to pass a negative number, write `f (-1)`";
        }
        break;
      case Need::Compared: words.label = causeHead() + " compares two values of one type"; break;
      case Need::Condition: words.label = "a condition must be `bool`"; break;
      case Need::Function: describeNonFunction(words); break;
      case Need::Argument: words.label = fmt::format("{} takes {} here", callee(), needed_); break;
      case Need::OtherBranch:
      case Need::OtherElement:
        words.label = mismatch_.need == Need::OtherBranch ? "all branches must have one type"
                                                          : "all elements must have one type";
        words.related.push_back({decl_.exprs[mismatch_.cause].span, "this is " + needed_});
        break;
      case Need::NoElse:
        words.label = "a `then` without `else` must be `unit`";
        words.help = "add an `else`, or drop the value with `(…; ())`";
        break;
      case Need::UnitBody:
        words.label = fmt::format("the body of {} must be `unit`", causeHead());
        words.help = "drop the value with `(…; ())`";
        break;
      case Need::Pattern:
        words.title = fmt::format("this pattern matches {}, but the value is {}", found_, needed_);
        break;
      case Need::OwnUses:
        words.label = "recursive calls use it as " + needed_;
        words.help = "within its own recursion a function has one type";
        break;
    }
    const bool lacksArgument = shapes_.kind(mismatch_.found) == ShapeKind::Arrow &&
                               shapes_.kind(mismatch_.needed) != ShapeKind::Arrow;
    if (lacksArgument && words.help.empty())
      words.help = "this is a function; is an argument missing?";
  }

  void describeNonCell(LocalDiagnostic& words) const {
    words.title = "expected a cell, found " + found_;
    if (decl_.exprs[mismatch_.cause].kind == ExprKind::Deref) {
      words.label = "`!` reads a cell";
      words.help = shapes_.kind(mismatch_.found) == ShapeKind::Bool
                       ? "to negate it write `not`; for the value itself, drop the `!`"
                       : "this is a value already; drop the `!`";
      return;
    }
    words.label = "`:=` writes to a cell";
    words.help = decl_.exprs[mismatch_.expr].kind == ExprKind::Deref
                     ? "drop the `!`, which reads the cell"
                     : "only a `var`, or a cell made with `ref @ level value`, can change";
  }

  void describeNonFunction(LocalDiagnostic& words) const {
    if (mismatch_.clash != Shapes::Clash::Kinds) return;
    const bool isCall = decl_.exprs[mismatch_.expr].kind == ExprKind::Apply;
    words.title = isCall ? fmt::format("{} is given too many arguments", callee())
                         : "expected a function, found " + found_;
    words.label = fmt::format("this is {}, yet an argument follows it", found_);
    words.help = "if a new statement starts after it, put a `;` between them";
  }

  void describeClash(LocalDiagnostic& words) const {
    if (mismatch_.clash == Shapes::Clash::Levels) {
      words.help = "cells of different levels have different types";
    } else if (mismatch_.clash == Shapes::Clash::Infinite) {
      words.title = "this would need a type that contains itself";
      words.label = fmt::format("{} would have to be {}", found_, needed_);
      words.help = "look for a function that is given itself, or a list that is put inside itself";
    } else if (mismatch_.clash == Shapes::Clash::NotComparable) {
      words.title = "expected `int`, `bool` or `string`, found " + found_;
      words.label = "`==` and `!=` compare only those";
      words.help = "take lists and tuples apart with `match`";
    }
  }

  const Decl& decl_;
  const Shapes& shapes_;
  const Mismatch& mismatch_;
  std::string needed_;
  std::string found_;
};

}  // namespace

TypeError explainMismatch(const Decl& decl, const Shapes& shapes, const LevelNamer& levelName,
                          const Mismatch& mismatch) {
  return MismatchWords(decl, shapes, levelName, mismatch).write();
}

TypeError explainMissingCases(Span span, ExprId match, std::vector<std::string> missing) {
  std::vector<std::string> shown;
  shown.reserve(missing.size());
  for (const std::string& pattern : missing) shown.push_back(ticked(pattern));
  const std::string cases = missing[0] == "_" ? "some values" : listed(shown);
  TypeError error{{.code = DiagnosticCode::IncompleteMatch, .span = span}, kNone, match};
  if (match == kNone) {
    error.diagnostic.title = "this pattern misses " + cases;
    error.diagnostic.help = "bind a name here, and `match` on it with an arm for each case";
  } else {
    error.diagnostic.title = "this `match` misses " + cases;
    error.diagnostic.help = missing[0] == "_" ? "add a last arm, `| _ -> …`"
                                              : "add an arm for each, or a last `| _ -> …`";
  }
  error.missingArms = std::move(missing);
  return error;
}

}  // namespace dsec
