#pragma once

#include "core/runtime/heap.h"

namespace dsec::runtime {

class WorkMeter;

/// `==`, for two values of a type with no function and no cell. Large values cost extra work, so
/// this may throw RunStopped.
bool areEqual(const Value& left, const Value& right, WorkMeter& meter);

/// Whether a quick look shows that no program can tell two values apart. They may be of any type.
bool areSurelyAlike(const Value& left, const Value& right);

}  // namespace dsec::runtime
