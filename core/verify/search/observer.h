#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "core/verify/search/thread_graph.h"

namespace dsec::verify {

/// A change to the state, as an observer sees it.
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
  Observer(Explorer& searcher, Property property, LevelId level)
      : explorer(searcher), model(searcher.model), property_(property), level_(level) {}

  [[nodiscard]] LevelId level() const { return level_; }
  [[nodiscard]] bool sees(LevelId level) const { return model.lattice().flowsTo(level, level_); }
  /// Whether the two states must agree on what has this level before this step.
  [[nodiscard]] bool mayLearn(const Transition& step, LevelId level) const;

  /// Sorted. Only a step with the same changes can answer this one. A cell that is neither read nor
  /// in `store` is taken to hold something other than what is written to it.
  [[nodiscard]] std::vector<Change> changesBy(const Transition& step,
                                              const Store& store = {}) const;
  /// The cells for which that has to be taken.
  [[nodiscard]] std::vector<Term> overwrittenBy(const Transition& step, const Store& store) const;
  /// What the other run's store must have in common with the one in which this step is taken.
  [[nodiscard]] Store sharedReadsOf(const Transition& step) const;

  /// Whether the step is an `atomic` that reads a cell which only its policy lets the observer
  /// learn.
  [[nodiscard]] bool releasesInAtomic(const Transition& step) const;
  /// An `atomic` can write such a cell and read it back. That read is a release like any other, so
  /// two runs that find different values there are not compared:
  ///
  ///     atomic (vault := x; notice := flow Release in !vault)
  [[nodiscard]] bool releaseDiffers(const Transition& attack, const Transition& answer) const;

  Explorer& explorer;
  Model& model;

 private:
  [[nodiscard]] Term contentBefore(const Transition& step, const Store& store, Term name) const;
  [[nodiscard]] bool isVisibleWrite(const Access& access) const;

  Property property_;
  LevelId level_;
};

struct ObserverLevels {
  std::vector<LevelId> levels;  ///< Those who see least come first.
  bool complete = true;
};

/// One level for each way of seeing the graph's steps and the `positions`, except those from which
/// nothing that is read is hidden.
ObserverLevels observerLevels(Model& model, const ThreadGraph& graph, Property property,
                              const std::vector<LevelId>& positions);

}  // namespace dsec::verify
