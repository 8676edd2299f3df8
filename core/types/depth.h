#pragma once

#include <cstdint>

#include "core/types/budget.h"

namespace dsec {

/// Counts a level of recursion over a type, whose depth the limit on nesting does not bound.
class Descent {
 public:
  explicit Descent(std::uint32_t& depth) : depth_(depth) {
    if (depth_ > kMaxTypeSize) throw TooLarge("type");
    ++depth_;
  }
  Descent(const Descent&) = delete;
  Descent& operator=(const Descent&) = delete;
  ~Descent() { --depth_; }

 private:
  std::uint32_t& depth_;
};

}  // namespace dsec
