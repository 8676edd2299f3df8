#pragma once

#include "core/syntax/ast.h"
#include "core/syntax/tree.h"

namespace dsec {

/// Fills in `decl`, which has its text, from the Declaration node of its tree.
void lowerDeclaration(const SyntaxNode& node, Decl& decl, const ScopeReader& scope);

}  // namespace dsec
