#pragma once

#include <cstddef>

#include "core/runtime/datum.h"
#include "core/runtime/heap.h"

namespace dsec::runtime {

/// `literal` holds no cell or function.
Value copyIn(Heap& heap, const Datum& literal);

/// Shared parts make a value exponentially larger outside the heap than in it, so copying draws on
/// a budget: one for each part of a tuple, list or cell, and for every few bytes of a string.
Datum copyOut(const Value& value, std::size_t& budget);

}  // namespace dsec::runtime
