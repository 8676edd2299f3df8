#pragma once

#include "core/syntax/ast.h"

namespace dsec {

/// The first part of `expr` that is no value, or kNone. A `let` generalises only values.
ExprId firstComputation(const Decl& decl, ExprId expr);

/// The same, but operators and fields may be applied to values. A `def` or `var` needs a constant.
ExprId firstNonConstant(const Decl& decl, ExprId expr);

}  // namespace dsec
