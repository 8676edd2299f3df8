#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "core/verify/semantics/machine.h"

namespace dsec::verify {

struct Candidates {
  std::vector<Term> values;
  bool complete = true;  ///< They are all the values of the type, up to the names of cells.
};

/// What the store may hold in a cell. Every candidate has the cell's type, bounds included, so any
/// choice of them is a store that the definitions range over.
class Contents {
 public:
  /// `breadth` limits the candidates that are only samples.
  Contents(Machine& machine, std::size_t breadth) : machine_(machine), breadth_(breadth) {}

  /// `names` are the local cells to offer where the cell holds a cell. Valid until `learn`.
  const Candidates& of(Term cell, CellSet names = 1);
  /// Whether a write to the cell can change it.
  [[nodiscard]] bool canVary(Term cell) const;
  /// Whether what is tried in the cell depends on where it was made.
  bool dependsOnOrigin(Term cell);
  /// Offers from now on a value that the program writes to an anonymous cell. True if that is new.
  bool learn(Term cell, Term value);
  /// Whether a greater breadth would have given more candidates.
  [[nodiscard]] bool wasNarrow() const { return wasNarrow_; }

 private:
  Candidates samplesOf(Term shape);
  Candidates tuples(Term shape);
  Candidates lists(Term element);
  Candidates cells(Term shape, CellSet names);
  Candidates integers();
  Candidates strings();
  void narrow(std::vector<Term>& values);

  Machine& machine_;
  std::size_t breadth_;
  bool wasNarrow_ = false;
  std::map<std::pair<Term, CellSet>, Candidates> candidates_;
  std::map<Term, std::vector<Term>> learned_;
};

}  // namespace dsec::verify
