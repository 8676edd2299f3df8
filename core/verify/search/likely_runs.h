#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <queue>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/verify/search/leak.h"

namespace dsec::verify {

/// The states of one thread in two runs that a search has yet to look at, the likeliest first.
///
/// A read is a *surprise* if it finds something other than what its run left in the cell, or than
/// the initial value. Two orders take turns. Fewest surprises first gets to the end of a long run,
/// and gives witnesses that are easy to follow. The other counts steps too, so that a run without
/// end does not hold up the rest.
class LikelyRuns {
 public:
  using StateNumber = std::uint32_t;
  struct Parting {
    std::uint32_t round = kNone;
    ir::NodeId read = kNone;
  };
  struct State {
    std::array<Term, 2> threads = {};
    Parting parting;  ///< None while the runs have not parted.
    Placement start;
    StateNumber previous = kNone;
    std::size_t side = 0;                         ///< That moved first in the round that led here.
    std::array<const Transition*, 2> steps = {};  ///< Of that round, by side; null to stand still.
    std::uint32_t rounds = 0;
    std::uint32_t surprise = 0;  ///< Weighed in steps.
    bool isExpanded = false;
  };

  LikelyRuns(Explorer& explorer, std::size_t maxStates)
      : explorer_(explorer),
        model_(explorer.model),
        maxStates_(maxStates),
        costBefore_(explorer.cost()) {}

  /// Fills in `previous`, `start`, `rounds` and `surprise` from the current state, if there is one.
  void add(State state);
  /// Makes the likeliest state current. False if none is left, or the bound is reached.
  bool advance();
  /// Notes the gap if so.
  bool isOutOfStates();
  [[nodiscard]] const State& current() const { return current_; }
  /// What the current state's run last saw in the cell, or kNone.
  [[nodiscard]] Term likelyContent(std::size_t side, Term cell);
  /// The rounds that lead to the current state.
  [[nodiscard]] std::vector<Round> play() const;

 private:
  using Memory = std::shared_ptr<const Store>;
  using Entry = std::pair<std::uint64_t, StateNumber>;

  [[nodiscard]] std::uint64_t keyOf(const State& state);
  [[nodiscard]] std::uint32_t surpriseOf(std::size_t side, const Transition* step);
  [[nodiscard]] Memory remembered(const Memory& before, const Transition* step);

  Explorer& explorer_;
  Model& model_;
  std::size_t maxStates_;
  std::size_t costBefore_;
  std::size_t offers_ = 0;

  std::vector<State> states_;
  std::vector<std::array<Memory, 2>> memories_;  ///< By state, once it has been current.
  std::unordered_map<std::uint64_t, StateNumber> likeliest_;
  std::array<std::priority_queue<Entry, std::vector<Entry>, std::greater<>>, 2> queues_;
  std::size_t turns_ = 0;
  StateNumber number_ = kNone;
  State current_;
};

/// The round in which `side` moves first.
Round roundOf(std::size_t side, const std::array<const Transition*, 2>& steps);

}  // namespace dsec::verify
