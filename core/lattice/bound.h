#pragma once

#include <vector>

#include "core/lattice/lattice.h"

namespace dsec {

/// What a written arrow permits.
struct Bound {
  std::vector<LevelId> reads;
  std::vector<LevelId> termination;
  std::vector<LevelId> writes;
  std::vector<LevelId> position;
  PolicyId required = kNoPolicy;
  PolicyId declares = kNoPolicy;
  auto operator<=>(const Bound&) const = default;
};

}  // namespace dsec
