#pragma once

#include <span>
#include <vector>

#include "core/types/typing.h"

namespace dsec {

/// The recursive names, of defs and of `let rec`, through which calls may go on for ever. Sorted.
///
/// The other cycles of calls are *structural*. Each has an argument that is passed on unchanged or
/// made smaller, and is made smaller at least once:
///
///     def sum xs = match xs with | [] -> 0 | x :: rest -> x + sum rest end
std::vector<GroupExprId> findEndlessRecursion(std::span<const Typing> group);

}  // namespace dsec
