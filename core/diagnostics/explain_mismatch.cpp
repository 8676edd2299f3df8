#include "core/diagnostics/explain_mismatch.h"

#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "core/diagnostics/show_type.h"
#include "core/text/phrases.h"

namespace dsec {
namespace {

class MismatchWords {
 public:
  MismatchWords(const Workspace& workspace, const TypeError::Mismatch& mismatch, Problem& problem)
      : workspace_(workspace),
        decl_(workspace.decl(problem.decl)),
        mismatch_(mismatch),
        problem_(problem),
        words_(problem.diagnostic),
        needed_(ticked(showType(workspace, problem.decl.file, mismatch.needed))),
        found_(ticked(showType(workspace, problem.decl.file, mismatch.found))) {}

  void write() {
    words_.title = fmt::format("expected {}, found {}", needed_, found_);
    describeNeed();
    const bool lacksArgument =
        mismatch_.found.kind == ShapeKind::Arrow && mismatch_.needed.kind != ShapeKind::Arrow;
    if (lacksArgument && words_.help.empty()) {
      words_.help = "this is a function; is an argument missing?";
    }
    describeClash();
    if (mismatch_.unreadSubject != kNone) {
      problem_.facts = Problem::MissingDeref{mismatch_.unreadSubject};
      words_.help = "the subject of the `match` is a cell; read it with `!`";
    } else if (isUnreadCell() && isFieldAssigned()) {
      const std::string cell = textOf(mismatch_.expr);
      words_.help =
          "a field does not change; store a new record, as in " +
          ticked(fmt::format("{0} := {{!{0} with {1} = …}}", cell, decl_.nameOf(mismatch_.member)));
    } else if (isUnreadCell()) {
      problem_.facts = Problem::MissingDeref{mismatch_.expr};
      words_.help =
          fmt::format("this is a cell; read it with {}",
                      isName(mismatch_.expr) ? ticked("!" + textOf(mismatch_.expr)) : "`!`");
    }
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
    if (mismatch_.expr == kNone || mismatch_.found.kind != ShapeKind::Ref) return false;
    const ShapeKind needed = mismatch_.needed.kind;
    return mismatch_.clash == Shapes::Clash::NotComparable ||
           (needed != ShapeKind::Ref && needed == mismatch_.found.parts[0].kind);
  }

  /// As in `account.balance := 0`, where the field is no cell.
  [[nodiscard]] bool isFieldAssigned() const {
    if (mismatch_.need != Need::Record || mismatch_.needed.definition == nullptr ||
        !isName(mismatch_.expr))
      return false;
    for (const TypeDefinition::Member& field : mismatch_.needed.definition->members) {
      if (field.name == decl_.nameOf(mismatch_.member) && field.type->kind == ShapeKind::Ref)
        return false;
    }
    return std::any_of(decl_.exprs.begin(), decl_.exprs.end(), [&](const Expr& expr) {
      if (expr.kind != ExprKind::Assign) return false;
      const ExprId cell = decl_.linked(expr.children)[0];
      return decl_.exprs[cell].kind == ExprKind::Field && decl_.children(cell)[0] == mismatch_.expr;
    });
  }

  void describeNeed() {
    switch (mismatch_.need) {
      case Need::Written: words_.label = "the written type asks for " + needed_; break;
      case Need::Cell: describeNonCell(); break;
      case Need::Content: words_.label = "the cell holds " + needed_; break;
      case Need::Operand: describeOperand(); break;
      case Need::Compared: words_.label = causeHead() + " compares two values of one type"; break;
      case Need::Condition: words_.label = "a condition must be `bool`"; break;
      case Need::Function: describeNonFunction(); break;
      case Need::Argument: words_.label = fmt::format("{} takes {} here", callee(), needed_); break;
      case Need::OtherBranch:
      case Need::OtherElement:
        words_.label = mismatch_.need == Need::OtherBranch ? "all branches must have one type"
                                                           : "all elements must have one type";
        words_.related.push_back(
            {workspace_.locate(problem_.decl, decl_.exprs[mismatch_.cause].span),
             "this is " + needed_});
        break;
      case Need::NoElse:
        words_.label = "a `then` without `else` must be `unit`";
        words_.help = "add an `else`, or drop the value with `(…; ())`";
        break;
      case Need::UnitBody:
        words_.label = fmt::format("the body of {} must be `unit`", causeHead());
        words_.help = "drop the value with `(…; ())`";
        break;
      case Need::Pattern:
        words_.title = fmt::format("this pattern matches {}, but the value is {}", found_, needed_);
        break;
      case Need::OwnUses:
        words_.label = "recursive calls use it as " + needed_;
        words_.help = "within its own recursion a function has one type";
        break;
      case Need::Record:
        words_.label =
            fmt::format("{} is a field of {}", ticked(decl_.nameOf(mismatch_.member)), needed_);
        break;
      case Need::Member: describeMember(); break;
    }
  }

  void describeOperand() {
    words_.label = fmt::format("{} takes {} here", causeHead(), needed_);
    const Operator op = decl_.exprs[mismatch_.cause].op;
    if (op == Operator::Add && mismatch_.found.kind == ShapeKind::String) {
      words_.help = "join strings with `^`";
    } else if (op == Operator::Subtract && mismatch_.found.kind == ShapeKind::Arrow) {
      words_.help = "`f -1` subtracts; to pass a negative number, write `f (-1)`";
    }
  }

  void describeMember() {
    const std::string_view name = decl_.nameOf(mismatch_.member);
    if (decl_.uses[mismatch_.member].role == Role::Field) {
      words_.label = fmt::format("the field {} is {}", ticked(name), needed_);
      return;
    }
    words_.label = fmt::format("{} takes {}", ticked(name), needed_);
    if (mismatch_.needed.kind == ShapeKind::Tuple && mismatch_.found.kind != ShapeKind::Tuple) {
      words_.help = fmt::format("give all its parts as one tuple: `{} (…, …)`", name);
    }
  }

  void describeNonCell() {
    words_.title = "expected a cell, found " + found_;
    const ExprKind given = decl_.exprs[mismatch_.expr].kind;
    if (decl_.exprs[mismatch_.cause].kind == ExprKind::Deref) {
      const TypeDefinition* type = mismatch_.found.definition;
      words_.label = "`!` reads a cell";
      if (type != nullptr && type->isRecord && type->holdsCell) {
        words_.help = "`!r.f` means `(!r).f`; to read a field that is a cell, write `!(r.f)`";
      } else if (mismatch_.found.kind == ShapeKind::Bool) {
        words_.help = "to negate it write `not`; for the value itself, drop the `!`";
      } else {
        words_.help = "this is a value already; drop the `!`";
      }
      return;
    }
    words_.label = "`:=` writes to a cell";
    if (given == ExprKind::Field) {
      words_.help = "a field does not change; store a new record, as in `c := {!c with f = …}`";
    } else if (given == ExprKind::Deref) {
      words_.help = "drop the `!`, which reads the cell";
    } else {
      words_.help = "only a `var`, or a cell made with `ref @ level value`, can change";
    }
  }

  void describeNonFunction() {
    if (mismatch_.clash != Shapes::Clash::Kinds) return;
    const bool isCall = decl_.exprs[mismatch_.expr].kind == ExprKind::Apply;
    words_.title = isCall ? fmt::format("{} is given too many arguments", callee())
                          : "expected a function, found " + found_;
    words_.label = fmt::format("this is {}, yet an argument follows it", found_);
    words_.help = decl_.exprs[mismatch_.expr].kind == ExprKind::Construct
                      ? "a constructor takes one payload; put all of it in parentheses"
                      : "if a new statement starts after it, put a `;` between them";
  }

  void describeClash() {
    switch (mismatch_.clash) {
      case Shapes::Clash::None:
      case Shapes::Clash::Kinds:
        if (found_ != needed_) break;
        words_.help = "two files each declare a type of this name, and they are different types";
        break;
      case Shapes::Clash::Levels:
        words_.help = "cells of different levels have different types";
        break;
      case Shapes::Clash::Infinite:
        words_.title = "this would need a type that contains itself";
        words_.label = fmt::format("{} would have to be {}", found_, needed_);
        words_.help =
            "look for a function that is given itself, or a list that is put inside itself";
        break;
      case Shapes::Clash::NotComparable:
        words_.title = mismatch_.found.kind == ShapeKind::Variable
                           ? fmt::format("this is compared elsewhere, so it cannot be {}", needed_)
                           : fmt::format("values of type {} cannot be compared", found_);
        words_.label = "`==` and `!=` compare nothing that holds a function or a cell";
        words_.help = "compare the parts that are plain data";
        break;
    }
  }

  const Workspace& workspace_;
  const Decl& decl_;
  const TypeError::Mismatch& mismatch_;
  Problem& problem_;
  Diagnostic& words_;
  std::string needed_;
  std::string found_;
};

}  // namespace

void explainMismatch(const Workspace& workspace, const TypeError::Mismatch& mismatch,
                     Problem& problem) {
  MismatchWords(workspace, mismatch, problem).write();
}

}  // namespace dsec
