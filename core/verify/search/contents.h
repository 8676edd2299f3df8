#pragma once

#include <cstddef>
#include <map>
#include <tuple>
#include <utility>
#include <vector>

#include "core/verify/semantics/model.h"

namespace dsec::verify {

struct Candidates {
  std::vector<Term> values;
  bool complete = true;  ///< They are all the values of the type, up to the names of cells.
};

/// What the store may hold in a cell. Every candidate has the cell's type, bounds included, so any
/// choice of them is a store that the definitions range over.
class Contents {
 public:
  /// `breadth` limits the candidates that are only samples. The constants closest to the node
  /// `near`, if there is one, are tried first.
  Contents(Model& model, std::size_t breadth, ir::NodeId near);

  /// A candidate may mention the local cells in `inUse`, or new ones with the highest free numbers.
  /// Valid until `learn`.
  const Candidates& of(Term cell, CellSet inUse = 0);
  Term initialValue(Term var);
  /// Whether a write to the cell can change it.
  bool canVary(Term cell);
  /// Whether all that may be in one of two cells of one name may be in the other.
  bool haveOneType(Term first, Term second);
  /// Offers from now on a list or function that the program stores. True if that changes what was
  /// offered before.
  bool learn(Term cell, Term value);
  /// Whether a greater breadth would have given more candidates.
  [[nodiscard]] bool wasNarrow() const { return wasNarrow_; }

 private:
  struct Limits {
    CellSet cells;             ///< Those to offer. Cell 0 alone where they cannot all be offered.
    std::uint32_t unfoldings;  ///< Of recursive types.
  };

  Term keyOf(Term cell);
  std::uint32_t countCellsIn(Term type);
  bool isWorthLearning(Term type);
  const Candidates& valuesOf(Term type, Limits limits);
  Candidates list(Term type, Limits limits);
  Candidates products(Term type, std::span<const Term> parts, Limits limits);
  Candidates declared(Term type, Limits limits);
  Candidates lists(Term element, Limits limits);
  Candidates cells(Term type, CellSet offered);
  Candidates integers();
  Candidates strings();
  void narrow(std::vector<Term>& values);

  Model& model_;
  Terms& terms_;
  std::size_t breadth_;
  std::vector<Term> constants_;
  bool wasNarrow_ = false;
  std::map<Term, std::map<CellSet, Candidates>> candidates_;
  std::map<std::tuple<Term, CellSet, std::uint32_t>, Candidates> values_;
  std::map<Term, Term> initialValues_;
  std::map<Term, std::uint32_t> cellCounts_;
  std::map<Term, std::vector<Term>> learned_;
};

}  // namespace dsec::verify
