#pragma once

#include "core/syntax/ast.h"

namespace dsec {

/// Warns of each literal or name on the left of a `;`. Where the sequence is an element of a list,
/// as in `[1; 2; 3]`, the mistake is one, and so is the warning.
void warnOfDiscardedValues(Decl& decl, ExprId sequence, bool isElement);

}  // namespace dsec
