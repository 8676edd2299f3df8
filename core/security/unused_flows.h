#pragma once

#include <span>
#include <vector>

#include "core/security/analysis.h"

namespace dsec {

/// Those of `candidates`, which are sorted, that could each be removed without a new error and
/// without a change to `schemes`, the declassification effect aside. `hasErrors` marks the members
/// of the group whose errors are not new.
///
/// It tries by analysing anew, many flows at once where it can. After a bounded amount of work it
/// gives up on the rest, which can cost warnings but no error.
std::vector<GroupExprId> findUnusedFlows(Analysis& checked, std::span<const Scheme> schemes,
                                         std::span<const GroupExprId> candidates,
                                         const std::vector<bool>& hasErrors);

}  // namespace dsec
