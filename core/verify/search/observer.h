#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/verify/search/thread_graph.h"

namespace dsec::verify {

/// A change to the state, as an observer sees it. Only a step with the same change can answer it.
struct Change {
  Act act = Act::Write;
  Term cell = kNone;  ///< Erased, like the value.
  Term value = kNone;
  LevelId level = kPublic;
  DomainId destination = 0;
  auto operator<=>(const Change&) const = default;
};

/// Someone who may read what flows to one level.
class Observer {
 public:
  Observer(Machine& machine, Contents& contents, const ThreadGraph& graph, Property property,
           LevelId level);

  [[nodiscard]] LevelId level() const { return level_; }
  [[nodiscard]] bool sees(LevelId level) const { return machine.lattice().flowsTo(level, level_); }
  /// Whether the two states must agree on what has this level before this step.
  [[nodiscard]] bool mayLearn(const Redex& step, LevelId level) const;
  [[nodiscard]] std::optional<Change> changeBy(const Redex& step) const;
  /// Whether neither the thread nor any that it spawns can ever change what is seen. Such a thread
  /// makes no difference to a pool, since standing still answers each of its steps.
  [[nodiscard]] bool ignores(Term thread) const;

  Machine& machine;
  Contents& contents;
  const ThreadGraph& graph;

 private:
  Property property_;
  LevelId level_;
  std::vector<std::uint32_t> distanceToChange_;
};

struct ObserverLevels {
  std::vector<LevelId> levels;  ///< Those who see least come first.
  bool complete = true;
};

/// One level for each way of seeing the graph's steps and the `positions`, except that of seeing
/// everything, where nothing is hidden that could leak.
ObserverLevels observerLevels(Machine& machine, const ThreadGraph& graph, Property property,
                              const std::vector<LevelId>& positions);

}  // namespace dsec::verify
