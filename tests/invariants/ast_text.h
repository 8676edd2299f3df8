#pragma once

#include <string>

#include "core/syntax/ast.h"

namespace dsec::test {

/// The declaration as an S-expression, without positions. `?` is what is missing; a local name is
/// shown with the number of its binder, as in `x#0`.
std::string astText(const Decl& decl);

/// Every span and message of the declaration.
std::string positionsText(const Decl& decl);

}  // namespace dsec::test
