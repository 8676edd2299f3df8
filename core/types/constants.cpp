#include "core/types/constants.h"

#include <stdexcept>

namespace dsec {
namespace {

/// What an expression does besides evaluating its parts.
enum class Work : std::uint8_t {
  None,        ///< A literal, a name or a function: it has no parts to evaluate.
  Builds,      ///< Puts its parts together.
  Calculates,  ///< Needs no thread, and takes no step.
  Runs,
};

Work workOf(const Expr& expr) {
  switch (expr.kind) {
    case ExprKind::Unit:
    case ExprKind::Bool:
    case ExprKind::Int:
    case ExprKind::String:
    case ExprKind::Local:
    case ExprKind::Global:
    case ExprKind::Fun: return Work::None;
    case ExprKind::Tuple:
    case ExprKind::List:
    case ExprKind::Annotated:
    case ExprKind::Construct:
    case ExprKind::Record: return Work::Builds;
    case ExprKind::Binary: return expr.op == Operator::Cons ? Work::Builds : Work::Calculates;
    case ExprKind::Unary:
    case ExprKind::Update:
    case ExprKind::Field: return Work::Calculates;
    case ExprKind::Error:
    case ExprKind::Deref:
    case ExprKind::Ref:
    case ExprKind::Assign:
    case ExprKind::Apply:
    case ExprKind::Let:
    case ExprKind::LetRec:
    case ExprKind::Match:
    case ExprKind::Arm:
    case ExprKind::If:
    case ExprKind::Allowed:
    case ExprKind::Flow:
    case ExprKind::Spawn:
    case ExprKind::While:
    case ExprKind::Sequence:
    case ExprKind::Atomic: return Work::Runs;
  }
  throw std::logic_error("not a kind of expression");
}

ExprId firstBeyond(Work most, const Decl& decl, ExprId expr) {
  const Work work = workOf(decl.exprs[expr]);
  if (work == Work::None) return kNone;
  if (work > most) return expr;
  for (const ExprId part : decl.children(expr)) {
    if (const ExprId found = firstBeyond(most, decl, part); found != kNone) return found;
  }
  return kNone;
}

}  // namespace

ExprId firstComputation(const Decl& decl, ExprId expr) {
  return firstBeyond(Work::Builds, decl, expr);
}

ExprId firstNonConstant(const Decl& decl, ExprId expr) {
  return firstBeyond(Work::Calculates, decl, expr);
}

}  // namespace dsec
