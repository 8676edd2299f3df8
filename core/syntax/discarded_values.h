#pragma once

#include "core/syntax/ast.h"

namespace dsec {

/// Warns of each literal or name on the left of a `;`. Where the sequence is an element of a list,
/// as in `[1; 2; 3]`, the mistake is one, and so is the warning.
void warnOfDiscardedValues(Decl& decl, ExprId sequence, bool isElement);

/// Warns of OCaml's `r.f <- 1`, which here compares `r.f` with -1. `less` is the span of the `<`.
/// The fault marks `left`, and its `first` is the arrow.
void warnOfLeftArrow(Decl& decl, ExprId left, Span less);

}  // namespace dsec
