#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "core/verify/search/contents.h"
#include "core/verify/search/gaps.h"
#include "core/verify/search/meter.h"

namespace dsec::verify {

struct Content {
  Term name = kNone;  ///< Of the cell: see `CellTypes::nameOf`.
  Term cell = kNone;  ///< The cell of that name for which the value was chosen.
  Term value = kNone;
};

/// The part of a store that has been chosen so far.
using Store = std::vector<Content>;

const Content* contentOf(const Store& store, Term name);

/// How many candidates to try in the second of two runs. Samples prove nothing anyway: each of the
/// first run's against two is enough to find leaks.
std::size_t defendersBreadth(Term cell, const Candidates& candidates);

/// Lists the steps that a thread can take, by choosing what the store holds. One search has one.
class Explorer {
 public:
  /// How many of a cell's candidates to try.
  using Breadth = std::function<std::size_t(Term cell, const Candidates&)>;
  /// Returns false to stop.
  using Visit = std::function<bool(const Transition&)>;
  /// A value of the cell's type to try besides its candidates, or kNone.
  using Suggest = std::function<Term(Term cell)>;

  /// See `Contents` for `near`.
  Explorer(Model& explored, std::size_t maxValues, Meter& counter, ir::NodeId near = kNone)
      : model(explored), contents(explored, maxValues, near), meter(counter) {}

  /// Visits each step that agrees with `store`. During a visit `store` also has what that step
  /// read. New cells get the lowest numbers that are not in `inUse`. An empty `breadth` tries all
  /// candidates. False if some steps were left out for their number.
  bool forEachStep(Term thread, Store& store, CellSet inUse, const Breadth& breadth,
                   const Visit& visit, const Suggest& suggest = {});
  /// `answer`, under each way to give its new cells the names of those that `attack` makes. The
  /// likeliest is first. Empty if there are too many ways.
  std::vector<const Transition*> namings(const Transition& answer, const Transition& attack,
                                         CellSet inUse);
  /// What the searches have cost so far, in units of a state of usual size.
  [[nodiscard]] std::size_t cost() const;

  Model& model;
  Contents contents;
  Meter& meter;
  Gaps gaps;

 private:
  struct Walk;

  bool walk(const Transition& step, CellSet inUse, Walk& state);
  bool tryContents(const Transition& step, CellSet inUse, Walk& state);
  /// The value for another cell of the same name; kNone if it may not have that cell's type.
  Term adapted(const Content& content, Term cell);

  std::size_t stepsVisited_ = 0;
};

}  // namespace dsec::verify
