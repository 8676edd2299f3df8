#pragma once

#include "core/ide/format/layout.h"
#include "core/syntax/tree.h"

namespace dsec::ide::formatting {

/// Gives each token of the declaration to `layout`, in order and none more.
void layOutDeclaration(const SyntaxNode& declaration, Layout& layout);

}  // namespace dsec::ide::formatting
