#include "core/verify/semantics/stepper.h"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

namespace dsec::verify {
namespace {

using ir::Form;

constexpr std::uint32_t kMaxStepsInAtomic = 20'000;

Act actOf(Form form) {
  switch (form) {
    case Form::Apply: return Act::Call;
    case Form::While: return Act::Round;
    case Form::Atomic: return Act::Atomic;
    case Form::Allowed: return Act::Test;
    case Form::Deref: return Act::Read;
    case Form::Assign: return Act::Write;
    case Form::Ref: return Act::Create;
    case Form::Spawn: return Act::Spawn;
    case Form::Unit:
    case Form::Bool:
    case Form::Int:
    case Form::String:
    case Form::Local:
    case Form::Var:
    case Form::Def:
    case Form::Fun:
    case Form::Tuple:
    case Form::List:
    case Form::Cons:
    case Form::Construct:
    case Form::Record:
    case Form::Update:
    case Form::Field:
    case Form::Unary:
    case Form::Binary:
    case Form::Match:
    case Form::If:
    case Form::Sequence:
    case Form::Flow: break;
  }
  throw std::logic_error("a node of this form is no step");
}

/// Finds a state that comes again, by Brent's method. Short runs are spared the cost.
class RepeatFinder {
 public:
  bool isWatching() { return ++steps_ >= kFirstWatched; }
  bool hasSeen(Term thread, const std::vector<Access>& accesses) {
    if (thread == thread_ && accesses == accesses_) return true;
    if (std::has_single_bit(steps_)) {
      thread_ = thread;
      accesses_ = accesses;
    }
    return false;
  }

 private:
  static constexpr std::uint32_t kFirstWatched = 32;

  std::uint32_t steps_ = 0;
  Term thread_ = kNone;
  std::vector<Access> accesses_;
};

}  // namespace

std::vector<std::uint32_t> Transition::inputs() const {
  std::vector<std::uint32_t> all;
  for (const Transition* step = this; step->previous != nullptr; step = step->previous) {
    all.push_back(step->input);
  }
  std::reverse(all.begin(), all.end());
  return all;
}

Term Stepper::start(const DeclaredThread& thread, DomainId domain, std::vector<Action>* trace) {
  try {
    Control control{.domain = domain, .trace = trace};
    evaluator_.start(control, thread.body);
    return evaluator_.suspend(control);
  } catch (const TooLargeToFollow&) {
    return Terms::kCut;
  }
}

const Action& Stepper::nextAction(Term thread) {
  if (const auto known = actions_.find(thread); known != actions_.end()) return known->second;
  Action action{thread == Terms::kDone ? Act::Finished : Act::Cut};
  try {
    if (program_.terms.tag(thread) == Tag::Thread) {
      action = classify(evaluator_.resume(thread), thread);
    }
  } catch (const TooLargeToFollow&) {
    // It stays Cut.
  }
  return actions_[thread] = action;
}

// Inside an `atomic`, `control` is its body, and `thread` the whole thread before it.
Action Stepper::classify(const Control& control, Term thread) {
  const Terms& terms = program_.terms;
  const ir::Node& node = program_.code[control.node];
  Action action{actOf(node.form), control.node, control.domain, control.inForce, control.marks};
  const std::span<const Term> operands = terms.parts(control.operands);
  if (action.act == Act::Read) action.cell = operands[0];
  if (action.stores()) action.value = operands[0];
  if (action.act == Act::Write) action.cell = terms.parts(operands[1])[0];
  if (action.act == Act::Create) action.cell = newCell(control, action.value, thread);
  if (action.cell != kNone) action.level = program_.levelOf(action.cell);
  if (action.act == Act::Test) {
    action.value =
        Terms::boolean(program_.lattice().covers(program_.allows[action.domain], node.policy));
  }
  if (action.act == Act::Spawn) {
    action.level = node.level;
    if (!admission_.admits(control.node, control.scope)) action.act = Act::Refused;
  }
  return action;
}

// Two cells whose type is not known in full have the same type if the same thread state made them.
Term Stepper::newCell(const Control& control, Term content, Term thread) {
  Terms& terms = program_.terms;
  const Term type = cellTypes_.ofNewCell(control.node, content);
  const Term maker =
      cellTypes_.isKnownInFull(type)
          ? Terms::kNil
          : terms.anonymous(terms.make(Tag::Tuple, {}, {thread, evaluator_.suspend(control)}));
  const Term origin = terms.make(Tag::Origin, {control.node, control.scope.context}, {maker});
  return terms.make(Tag::Cell, {0, program_.code[control.node].level}, {type, origin});
}

const Transition& Stepper::begin(Term thread) {
  const Transition*& known = beginnings_[thread];
  if (known == nullptr) known = &keep({.thread = thread}, {});
  return *known;
}

const Transition& Stepper::feed(const Transition& step, std::uint32_t input) {
  const Transition*& known = sequels_[std::uint64_t{step.id} << 32U | input];
  if (known == nullptr) {
    Transition sequel = step;
    sequel.previous = &step;
    sequel.input = input;
    known = &keep(std::move(sequel), {&input, 1});
  }
  return *known;
}

const Transition& Stepper::keep(Transition step, Inputs inputs) {
  advance(step, inputs, nullptr);
  step.id = static_cast<std::uint32_t>(transitions_.size());
  return transitions_.emplace_back(std::move(step));
}

Trace Stepper::traceOf(const Transition& step) {
  Trace trace;
  Transition again{.thread = step.thread};
  advance(again, step.inputs(), &trace);
  return trace;
}

std::vector<Action> Stepper::actionsIn(const Transition& step) {
  Action action = nextAction(step.thread);
  if (action.act == Act::Atomic) {
    std::vector<Action> actions = traceOf(step).own;
    const auto isEnd = [](const Action& each) { return each.closesAtomic(); };
    actions.erase(std::find_if(actions.begin(), actions.end(), isEnd), actions.end());
    return actions;
  }
  for (const Access& access : step.accesses) {
    action.cell = access.cell;
    action.value = access.value;
  }
  return {action};
}

void Stepper::advance(Transition& step, Inputs inputs, Trace* trace) {
  const Action& action = nextAction(step.thread);
  step.needs = Need::Nothing;
  if (step.inside == kNone) step.inForce = action.inForce;
  try {
    if (action.act == Act::Atomic) return advanceAtomic(step, inputs, trace);
    Control control = evaluator_.resume(step.thread);
    if (action.act == Act::Spawn) {
      const ir::Node& spawn = program_.code[action.node];
      Control child{.domain = spawn.target, .marks = action.marks, .scope = control.scope};
      if (trace != nullptr) child.trace = &trace->child;
      evaluator_.start(child, spawn.parts[0]);
      step.child = evaluator_.suspend(child);
    }
    if (trace != nullptr) control.trace = &trace->own;
    if (perform(step, action, control, inputs)) step.next = evaluator_.suspend(control);
  } catch (const TooLargeToFollow&) {
    step.needs = Need::Nothing;
    step.next = Terms::kCut;
    step.isAbandoned = action.act == Act::Atomic;
  }
}

// The body runs on a stack of its own, so its end is where that stack is empty.
void Stepper::advanceAtomic(Transition& step, Inputs inputs, Trace* trace) {
  std::vector<Action>* const told = trace == nullptr ? nullptr : &trace->own;
  const bool isFresh = step.inside == kNone;
  Control body = evaluator_.resume(isFresh ? step.thread : step.inside);
  body.trace = told;
  if (isFresh) {
    body.below = Terms::kNil;
    perform(step, nextAction(step.thread), body, inputs);
  }
  bool isWaiting = false;
  RepeatFinder repeats;
  while (body.result == kNone && !isWaiting) {
    if (repeats.isWatching() && repeats.hasSeen(evaluator_.suspend(body), step.accesses)) {
      return diverge(step, body);
    }
    const Action action = classify(body, step.thread);
    const bool spawns = action.act == Act::Spawn || action.act == Act::Refused;
    if (spawns || ++step.stepsInside > kMaxStepsInAtomic) throw TooLargeToFollow();
    isWaiting = !perform(step, action, body, inputs);
  }
  step.inForce = program_.lattice().unite(step.inForce, body.entered);
  if (isWaiting) {
    step.inside = evaluator_.suspend(body);
    return;
  }
  Control rest = evaluator_.resume(step.thread);
  rest.trace = told;
  if (told != nullptr) told->push_back({Act::EndAtomic, rest.node, rest.domain, step.inForce});
  evaluator_.finishNode(rest, body.result);
  step.next = evaluator_.suspend(rest);
}

// An `atomic` that never ends is a step that is never taken: it writes nothing, and the thread
// stays where it is.
void Stepper::diverge(Transition& step, const Control& body) {
  std::erase_if(step.accesses, [](const Access& access) { return access.act != Act::Read; });
  step.next = step.thread;
  if (body.trace != nullptr)
    body.trace->push_back({Act::Diverge, body.node, body.domain, step.inForce});
}

bool Stepper::perform(Transition& step, Action action, Control& control, Inputs& inputs) {
  const auto latest =
      std::find_if(step.accesses.rbegin(), step.accesses.rend(), [&](const Access& access) {
        return action.act != Act::Create && action.cell != kNone &&
               isSameCell(access.cell, action.cell);
      });
  const bool isFirstUse = latest == step.accesses.rend();
  if (action.act == Act::Create || (action.act == Act::Read && isFirstUse)) {
    if (inputs.empty()) {
      step.needs = action.act == Act::Read ? Need::Content : Need::Number;
      step.wanted = action.cell;
      return false;
    }
    if (action.act == Act::Read) action.value = inputs[0];
    if (action.act == Act::Create) action.cell = program_.terms.renamed(action.cell, inputs[0]);
    inputs = inputs.subspan(1);
    step.accesses.push_back({action.act, action.cell, action.value});
  } else if (action.act == Act::Read) {
    action.value = latest->value;
    step.readsOwnWrite |= latest->act != Act::Read;
  } else if (action.act == Act::Write && (isFirstUse || latest->act == Act::Read)) {
    step.accesses.push_back({action.act, action.cell, action.value});
  } else if (action.act == Act::Write) {
    latest->value = action.value;
  }
  if (control.trace != nullptr) control.trace->push_back(action);
  evaluator_.takeStep(control, action.act == Act::Create ? action.cell : action.value);
  return true;
}

// Anonymous cells of different types can have one name.
bool Stepper::isSameCell(Term first, Term second) const {
  if (first == second) return true;
  const bool areSurelyOneType = program_.terms.cellsIn(first) != 0 || cellTypes_.isPlainCell(first);
  return areSurelyOneType && cellTypes_.nameOf(first) == cellTypes_.nameOf(second);
}

}  // namespace dsec::verify
