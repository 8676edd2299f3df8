#pragma once

#include <cstddef>
#include <stdexcept>

namespace dsec {

/// The parts of a type, written out in full.
inline constexpr std::size_t kMaxTypeSize = 50'000;

/// `what` names the thing that grew too large.
class TooLarge : public std::length_error {
 public:
  using std::length_error::length_error;
};

}  // namespace dsec
