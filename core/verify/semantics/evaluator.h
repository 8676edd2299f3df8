#pragma once

// Takes a thread from one step to the next. All that takes no step happens on the way: operators,
// matching, binding and building data.

#include <cstdint>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/verify/semantics/action.h"

namespace dsec::verify {

struct Scope {
  Annotations::Context context = Annotations::kRoot;
  std::vector<std::pair<ir::Name, Term>> values;  ///< Sorted by name.

  [[nodiscard]] Term operator[](ir::Name name) const;
  void bind(ir::Name name, Term value);
};

/// A thread while it is being evaluated. Between steps it is kept as a term; see `Tag::Thread`.
struct Control {
  DomainId domain = 0;
  PolicyId inForce = kNoPolicy;
  Marks marks = 0;

  ir::NodeId node = kNone;
  std::uint32_t started = 0;    ///< How many parts of the node.
  Term operands = Terms::kNil;  ///< The values of those that have finished, the last first.
  Scope scope;
  Term below = Terms::kNil;

  Term result = kNone;                   ///< Set when nothing is left to do.
  PolicyId entered = kNoPolicy;          ///< The union of the `flow`s that it has entered.
  std::vector<Action>* trace = nullptr;  ///< Receives each Branch and EnterFlow.
};

/// Each function may throw TooLargeToFollow.
class Evaluator {
 public:
  explicit Evaluator(Program& program) : program_(program), terms_(program.terms) {}

  // These three go on to the next step, or to the result.
  void start(Control& control, ir::NodeId body);
  /// `answer` is what a read finds, the cell that a `ref` makes, or whether `allowed` succeeds.
  /// An `atomic` is entered as if it were not one.
  void takeStep(Control& control, Term answer);
  /// Gives the node a value, without evaluating it.
  void finishNode(Control& control, Term value);

  /// `Terms::kDone` if it has a result.
  Term suspend(const Control& control);
  Control resume(Term thread);

  /// For code that takes no step.
  Term valueOf(ir::NodeId id, Scope scope = {});
  /// How many nodes have been evaluated so far.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  void settle(Control& control);
  void enter(Control& control, ir::NodeId id);
  void startNextPart(Control& control);
  void complete(Control& control, Term answer);
  void give(Control& control, Term value);
  void receive(Control& control, Term value);
  void enterFlow(Control& control, const ir::Node& flow);
  void enterArm(Control& control, const ir::Node& node, Term value);
  void call(Control& control, Term closure, Term argument);
  void note(const Control& control, Act act, Term value) const;

  Term freeze(const Control& control);
  void thaw(Control& control, Term frame);
  const std::vector<ir::Name>& namesNeeded(ir::NodeId id, std::uint32_t started);

  bool matches(const ir::Pattern& pattern, Term value, Scope& scope);
  Term valueOfName(const ir::Node& name, const Scope& scope);
  Term closureOf(ir::NodeId fun, const Scope& scope);
  Term recordOf(const ir::Node& node, const std::vector<Term>& operands);

  Program& program_;
  Terms& terms_;
  std::size_t work_ = 0;
  std::uint32_t depth_ = 0;  ///< Of calls to `valueOf`.
  std::unordered_map<std::uint64_t, Term> defValues_;
  std::unordered_map<ir::NodeId, std::vector<std::vector<ir::Name>>> namesNeeded_;
};

}  // namespace dsec::verify
