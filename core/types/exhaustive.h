#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/syntax/ast.h"
#include "core/types/budget.h"

namespace dsec {

/// Patterns, in source syntax, that together with these well-typed ones match every value.
std::vector<std::string> missingPatterns(const Decl& decl, std::span<const PatternId> patterns,
                                         Budget& budget);

}  // namespace dsec
