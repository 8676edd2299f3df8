#include "core/security/evenness.h"

#include "core/syntax/steps.h"

namespace dsec {
namespace {

std::uint32_t plusSteps(std::uint32_t left, std::uint32_t right) {
  return left == kNone || right == kNone ? kNone : left + right;
}

}  // namespace

StepCounts::StepCounts(const Decl& decl) : decl_(decl), counts_(decl.exprs.size(), kNone) {
  for (ExprId id = 0; id < counts_.size(); ++id) counts_[id] = count(id);
}

std::uint32_t StepCounts::ofBranches(ExprId test) const {
  const ExprKind kind = decl_.exprs[test].kind;
  const auto branches = decl_.children(test).subspan(kind == ExprKind::Allowed ? 0 : 1);
  // What is not written, such as a missing `else`, takes no step.
  const bool hasEmptyBranch = kind != ExprKind::Match && branches.size() == 1;
  const std::uint32_t steps = hasEmptyBranch || branches.empty() ? 0 : counts_[branches[0]];
  for (const ExprId branch : branches) {
    if (counts_[branch] != steps) return kNone;
  }
  return steps;
}

std::uint32_t StepCounts::count(ExprId id) const {
  const Expr& expr = decl_.exprs[id];
  const auto parts = decl_.children(id);
  std::uint32_t steps = takesStep(expr.kind) ? 1 : 0;
  switch (expr.kind) {
    case ExprKind::Error:
    case ExprKind::Apply:
    case ExprKind::While:
    case ExprKind::Spawn: return kNone;
    case ExprKind::Fun:
    case ExprKind::Atomic: return steps;
    case ExprKind::Allowed: return plusSteps(steps, ofBranches(id));
    case ExprKind::Binary:
      if (expr.op != Operator::And && expr.op != Operator::Or) break;
      [[fallthrough]];
    case ExprKind::If:
    case ExprKind::Match: return plusSteps(counts_[parts[0]], ofBranches(id));
    case ExprKind::Unit:
    case ExprKind::Bool:
    case ExprKind::Int:
    case ExprKind::String:
    case ExprKind::Local:
    case ExprKind::Global:
    case ExprKind::Tuple:
    case ExprKind::List:
    case ExprKind::Annotated:
    case ExprKind::Deref:
    case ExprKind::Ref:
    case ExprKind::Assign:
    case ExprKind::Unary:
    case ExprKind::Let:
    case ExprKind::LetRec:
    case ExprKind::Arm:
    case ExprKind::Flow:
    case ExprKind::Sequence:
    case ExprKind::Construct:
    case ExprKind::Record:
    case ExprKind::Update:
    case ExprKind::Field: break;
  }
  for (const ExprId part : parts) steps = plusSteps(steps, counts_[part]);
  return steps;
}

}  // namespace dsec
