#pragma once

// Strings are ropes, so that `^` takes constant time and the step limit bounds a run's duration.

#include <cstddef>
#include <cstdint>
#include <string>

#include "core/runtime/heap.h"

namespace dsec::runtime {

/// In bytes.
std::size_t lengthOf(const Object& string);
/// In code points.
std::int64_t charactersIn(const Object& string);
[[gnu::noinline]] Value concatenate(Heap& heap, Value left, Value right);
[[gnu::noinline]] bool sameText(const Object& left, const Object& right);
/// At most `limit` bytes from the start, and no part of a character.
std::string prefixOf(const Object& string, std::size_t limit);

}  // namespace dsec::runtime
