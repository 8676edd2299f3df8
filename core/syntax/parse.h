#pragma once

#include <memory>
#include <string>

#include "core/syntax/ast.h"
#include "core/syntax/tree.h"

namespace dsec {

/// As `parseDeclaration`, reusing what `parser` has from an earlier text of the declaration.
std::shared_ptr<const Decl> reparseDeclaration(std::string text, TreeParser& parser,
                                               const ScopeReader& scope = guessReading);

/// The concrete tree of a declaration that is neither Blank nor broken.
SyntaxTree syntaxTreeOf(const Decl& decl);

}  // namespace dsec
