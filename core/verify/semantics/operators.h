#pragma once

#include <span>

#include "core/syntax/ast.h"
#include "core/verify/semantics/terms.h"

namespace dsec::verify {

/// Applies the operator of a Unary or Binary node to its one or two operands.
Term applyOperator(Terms& terms, Operator op, std::span<const Term> operands);

}  // namespace dsec::verify
