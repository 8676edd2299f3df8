#pragma once

// What a step is, for the checker and for both evaluators. Another thread can run just before a
// step, and nowhere else.

#include <stdexcept>

#include "core/syntax/ast.h"

namespace dsec {

/// Whether the construct takes a step of its own, besides those of its parts. A loop takes one
/// before each test of its condition. The parts of an `atomic` take none.
constexpr bool takesStep(ExprKind kind) {
  switch (kind) {
    case ExprKind::Apply:
    case ExprKind::Deref:
    case ExprKind::Assign:
    case ExprKind::Ref:
    case ExprKind::While:
    case ExprKind::Allowed:
    case ExprKind::Spawn:
    case ExprKind::Atomic: return true;
    case ExprKind::Error:
    case ExprKind::Unit:
    case ExprKind::Bool:
    case ExprKind::Int:
    case ExprKind::String:
    case ExprKind::Local:
    case ExprKind::Global:
    case ExprKind::Tuple:
    case ExprKind::List:
    case ExprKind::Annotated:
    case ExprKind::Unary:
    case ExprKind::Binary:
    case ExprKind::Fun:
    case ExprKind::Let:
    case ExprKind::LetRec:
    case ExprKind::Match:
    case ExprKind::Arm:
    case ExprKind::If:
    case ExprKind::Flow:
    case ExprKind::Sequence:
    case ExprKind::Construct:
    case ExprKind::Record:
    case ExprKind::Update:
    case ExprKind::Field: return false;
  }
  throw std::logic_error("not a kind of expression");
}

}  // namespace dsec
