#pragma once

// Strings are ropes, so that `^` takes constant time and the step limit bounds a run's duration.

#include <cstddef>
#include <string>

#include "core/runtime/heap.h"

namespace dsec::runtime {

std::size_t lengthOf(const Object& string);
[[gnu::noinline]] Value concatenate(Heap& heap, Value left, Value right);
[[gnu::noinline]] bool sameText(const Object& left, const Object& right);
/// At most `limit` bytes from the start, and no part of a character.
std::string prefixOf(const Object& string, std::size_t limit);

}  // namespace dsec::runtime
