#pragma once

#include <string_view>

#include "core/syntax/ast.h"

namespace dsec {

/// The source of `import std`.
std::string_view libraryText();

/// Needs no workspace, so it can be asked for a file that does not import the library.
bool libraryDeclares(std::string_view name, Namespace space = Namespace::Values);

}  // namespace dsec
