#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/verify/search/game.h"

namespace dsec::verify {

/// Spots pools that the attacker can tell apart by racing, without a search.
///
/// The defender has at most one step for each of the attacker's. So if one pool can make some
/// change in fewer steps than the other, the attacker heads for it and wins. Likewise if one pool
/// can in fewer steps be done with that change for good: the attacker gets there, then makes the
/// change in the other pool. This refutes at once most answers that move the wrong thread.
class HeadStart {
 public:
  explicit HeadStart(const Game& game);

  /// Present only if the attacker wins. It then has an attack to which every answer leaves a
  /// smaller measure.
  [[nodiscard]] std::optional<std::uint64_t> measure(const Pools& pools) const;

 private:
  /// By state, for one kind of change. kNone is never.
  struct Race {
    std::vector<std::uint32_t> toFirst;
    std::vector<std::uint32_t> toLast;
  };

  [[nodiscard]] std::vector<std::uint32_t> stepsToBeDone(
      const std::vector<std::uint32_t>& toFirst) const;

  const ThreadGraph& graph_;
  std::vector<Race> races_;
  /// To a step that the attacker cannot rely on, and after which the defender might do anything.
  std::vector<std::uint32_t> toUnclear_;
};

}  // namespace dsec::verify
