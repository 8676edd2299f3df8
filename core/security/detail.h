#pragma once

#include <cstdint>
#include <exception>

namespace dsec {

/// How far into values an analysis tells parts apart. Less is as safe, and cheaper.
///
/// Recursion that wraps a function in any of k closures has k⁵ parts at `Full`. So a check starts
/// there, and starts again one step lower if it meets too many. Whatever analyses that declaration
/// later uses the same step, or its items would not be the check's. At `Outermost` the calls of a
/// placeholder merge too.
enum class Detail : std::uint8_t { Full, TwoClosures, OneClosure, Outermost };

/// `detail` is not the last.
constexpr Detail stepBelow(Detail detail) { return Detail(static_cast<int>(detail) + 1); }

/// Asks for the analysis to be repeated at the next lower `Detail`.
struct TooDetailed : std::exception {};

}  // namespace dsec
