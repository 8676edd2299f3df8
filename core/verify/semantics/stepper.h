#pragma once

// The semantics of the paper's Figure 3, one thread and one step at a time. There is no store: a
// step asks for what it finds in each cell that it reads, and says what it leaves.
//
//     const Transition* step = &stepper.begin(thread);
//     while (step->needs != Need::Nothing) step = &stepper.feed(*step, ...);

#include <cstdint>
#include <deque>
#include <span>
#include <unordered_map>
#include <vector>

#include "core/verify/semantics/admission.h"
#include "core/verify/semantics/cell_types.h"
#include "core/verify/semantics/evaluator.h"

namespace dsec::verify {

/// What a step has to do with one cell. A Read has the content before the step. A Write or a Create
/// has the content after it.
struct Access {
  Act act = Act::Read;
  Term cell = kNone;
  Term value = kNone;
  bool operator==(const Access&) const = default;
};

enum class Need : std::uint8_t {
  Nothing,
  Content,  ///< Of the cell `Transition::wanted`.
  Number,   ///< For the new cell `Transition::wanted`.
};

/// One step of one thread, as far as the inputs so far decide it.
struct Transition {
  Term thread = kNone;
  const Transition* previous = nullptr;  ///< The same step without its last input.
  std::uint32_t input = kNone;
  Need needs = Need::Nothing;
  Term wanted = kNone;

  std::vector<Access> accesses;
  PolicyId inForce = kNoPolicy;  ///< For an `atomic`, the union of all that were in force in it.
  Term next = Terms::kDone;
  Term child = Terms::kDone;  ///< The new thread, after a spawn.
  bool readsOwnWrite = false;
  /// An `atomic` that was given up before its end. Nothing else about it is to be trusted.
  bool isAbandoned = false;

  // For the stepper alone.
  std::uint32_t id = 0;
  Term inside = kNone;  ///< The body of an `atomic`, where it waits for an input.
  std::uint32_t stepsInside = 0;

  [[nodiscard]] std::vector<std::uint32_t> inputs() const;
};

/// All that happens during a step and up to the next one, in order.
struct Trace {
  std::vector<Action> own;
  std::vector<Action> child;  ///< What a new thread does before its first step.
};

/// What it returns by reference is valid as long as it is.
class Stepper {
 public:
  Stepper(Program& program, CellTypes& cellTypes)
      : program_(program), cellTypes_(cellTypes), evaluator_(program), admission_(program) {}

  /// The thread, ready for its first step. `trace` receives what it does before that.
  Term start(const DeclaredThread& thread, DomainId domain, std::vector<Action>* trace = nullptr);
  bool blocksFromStart(const DeclaredThread& thread) { return admission_.blocksFromStart(thread); }
  /// For code that takes no step. Throws TooLargeToFollow.
  Term valueOf(ir::NodeId node) { return evaluator_.valueOf(node); }

  const Action& nextAction(Term thread);
  /// The thread can step.
  const Transition& begin(Term thread);
  const Transition& feed(const Transition& step, std::uint32_t input);
  /// Takes a whole step once more, to say what happens in it.
  Trace traceOf(const Transition& step);
  /// The one action of a whole step, with what it found; for an `atomic`, all those inside it.
  std::vector<Action> actionsIn(const Transition& step);
  /// Measures of the time spent, and of the memory in use.
  [[nodiscard]] std::size_t work() const { return evaluator_.work(); }
  [[nodiscard]] std::size_t words() const { return 4 * transitions_.size(); }

 private:
  using Inputs = std::span<const std::uint32_t>;

  Action classify(const Control& control, Term thread);
  Term newCell(const Control& control, Term content, Term thread);
  const Transition& keep(Transition step, Inputs inputs);
  void advance(Transition& step, Inputs inputs, Trace* trace);
  void advanceAtomic(Transition& step, Inputs inputs, Trace* trace);
  static void diverge(Transition& step, const Control& body);
  /// False if it needs an input and none is left.
  bool perform(Transition& step, Action action, Control& control, Inputs& inputs);
  [[nodiscard]] bool isSameCell(Term first, Term second) const;

  Program& program_;
  CellTypes& cellTypes_;
  Evaluator evaluator_;
  Admission admission_;
  std::unordered_map<Term, Action> actions_;
  std::deque<Transition> transitions_;
  std::unordered_map<Term, const Transition*> beginnings_;
  std::unordered_map<std::uint64_t, const Transition*> sequels_;
};

}  // namespace dsec::verify
