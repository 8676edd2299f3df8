#pragma once

// What the values in a declaration carry, for showing. The analysis must keep its details, and
// must be tracing for the trails to be there.

#include <vector>

#include "core/security/analysis.h"

namespace dsec {

/// An item whose source is a read, a placeholder's result, or a part of a parameter. What a closure
/// captured has been followed back to one of those.
struct CarriedRead {
  Item item;
  Trails trails;
  /// Where the source is Argument: the Fun that has this parameter.
  ExprId parameterOf = kNone;
};

/// Read items, each `at` a part of the value. A read that a `flow` makes public is not among them.
std::vector<CarriedRead> carriedByExpr(Analysis& analysis, std::size_t member, ExprId expr);
std::vector<CarriedRead> carriedByPattern(Analysis& analysis, std::size_t member,
                                          PatternId pattern);

/// Where the parameters of `fun` and of the `fun`s directly inside it go once all are given: the
/// Returns, Wait, Demand and Feeds items that speak of them, and the Returns of its own reads.
std::vector<CarriedRead> usesOfParameters(Analysis& analysis, std::size_t member, ExprId fun);

}  // namespace dsec
