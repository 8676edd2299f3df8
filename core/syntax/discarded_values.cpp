#include "core/syntax/discarded_values.h"

#include <algorithm>
#include <string_view>

namespace dsec {
namespace {

/// `()` is left out: it has no value to lose, and stands for an empty statement.
bool isLiteralOrName(const Expr& expr) {
  return expr.kind == ExprKind::Bool || expr.kind == ExprKind::Int ||
         expr.kind == ExprKind::String || expr.kind == ExprKind::Local ||
         expr.kind == ExprKind::Global ||
         (expr.kind == ExprKind::Construct && expr.children.count == 0);
}

/// `(1, "a")` or `Some 1`: data that is built of literals and names alone.
bool isWrittenData(const Decl& decl, ExprId id) {
  const Expr& expr = decl.exprs[id];
  if (isLiteralOrName(expr)) return true;
  if (expr.kind != ExprKind::Tuple && expr.kind != ExprKind::List &&
      expr.kind != ExprKind::Construct && expr.kind != ExprKind::Record) {
    return false;
  }
  const auto parts = decl.children(id);
  return std::all_of(parts.begin(), parts.end(),
                     [&](ExprId part) { return isWrittenData(decl, part); });
}

}  // namespace

void warnOfDiscardedValues(Decl& decl, ExprId sequence, bool isElement) {
  const auto statements = decl.children(sequence);
  for (const ExprId id : statements.first(statements.size() - 1)) {
    const Expr& statement = decl.exprs[id];
    if (isElement && isWrittenData(decl, id)) {
      decl.faults.push_back({SyntaxFault::Kind::DiscardedElement, statement.span});
      return;
    }
    if (!isLiteralOrName(statement)) continue;
    const bool isName = statement.kind == ExprKind::Local || statement.kind == ExprKind::Global;
    decl.faults.push_back(
        {isName ? SyntaxFault::Kind::DiscardedName : SyntaxFault::Kind::DiscardedLiteral,
         statement.span});
  }
}

void warnOfLeftArrow(Decl& decl, ExprId left, Span less) {
  const Expr& target = decl.exprs[left];
  const std::string_view arrow = std::string_view(decl.text).substr(less.begin, 3);
  const bool isName = target.kind == ExprKind::Field || target.kind == ExprKind::Local ||
                      target.kind == ExprKind::Global;
  if (isName && (arrow == "<- " || arrow == "<-\n" || arrow == "<-\r")) {
    decl.faults.push_back(
        {SyntaxFault::Kind::DiscardedName, target.span, {less.begin, less.end + 1}});
  }
}

}  // namespace dsec
