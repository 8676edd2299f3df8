#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/types/budget.h"
#include "core/types/typing.h"

namespace dsec {

/// Patterns, in source syntax, that together with these well-typed ones match every value. Where
/// there would be many, a last `_` stands for the rest. Empty if a constructor or field is unknown.
std::vector<std::string> missingPatterns(const Typing& typing, std::span<const PatternId> patterns,
                                         Budget& budget);

}  // namespace dsec
