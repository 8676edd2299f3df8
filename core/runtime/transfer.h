#pragma once

#include <cstddef>

#include "core/ir/program.h"
#include "core/runtime/datum.h"
#include "core/runtime/heap.h"

namespace dsec::runtime {

/// A record or variant that lies deeper than this in a value is not copied out. Common readers of
/// JSON give up at a depth of 1,000.
inline constexpr std::size_t kMaxDepthCopied = 800;

/// `literal` holds no cell or function.
Value copyIn(const ir::Program& program, Heap& heap, const Datum& literal);

/// Shared parts make a value exponentially larger outside the heap than in it, so copying draws on
/// a budget: one for each part of a value, and for every few bytes of a string. A cell that is met
/// again inside itself is omitted.
Datum copyOut(const ir::Program& program, const Value& value, std::size_t& budget);

}  // namespace dsec::runtime
