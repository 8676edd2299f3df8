#pragma once

#include "core/syntax/ast.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// `fault` is one of `decl.faults`.
LocalDiagnostic explainSyntaxFault(const Decl& decl, const SyntaxFault& fault);

}  // namespace dsec
