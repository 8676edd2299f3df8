#pragma once

#include <cstddef>
#include <vector>

#include "core/verify/search/explorer.h"
#include "core/verify/witness/run_record.h"

namespace dsec::verify {

/// Compares what two runs do, as one observer does.
class Comparison {
 public:
  Comparison(Model& model, Property property, LevelId observer)
      : model_(model), terms_(model.terms), property_(property), observer_(observer) {}

  [[nodiscard]] bool mayLearn(const Taken& step, LevelId level) const;

  /// Cells that one `ref` made under one number are the same, whatever the search took their types
  /// to be.
  [[nodiscard]] bool isSame(Term first, Term second) const;

  [[nodiscard]] Term contentIn(const Store& store, Term cell) const;

  /// What the step found in the store, as opposed to what it put there itself.
  [[nodiscard]] Store foundBy(const Taken& step) const;

  /// The indexes of the actions whose effect the observer sees after the step. A cell that is not
  /// in `before` may have held anything.
  [[nodiscard]] std::vector<std::size_t> changesBy(const Taken& step, const Store& before) const;

  /// The changes by `step` that `other` does not make too.
  [[nodiscard]] std::vector<std::size_t> unmatched(const Taken& step, const Taken& other,
                                                   const Store& before) const;

 private:
  [[nodiscard]] bool sees(LevelId level) const;

  [[nodiscard]] bool isSameChange(const Action& one, const Action& other) const;

  Model& model_;
  const Terms& terms_;
  Property property_;
  LevelId observer_;
};

}  // namespace dsec::verify
