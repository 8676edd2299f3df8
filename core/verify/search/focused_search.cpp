#include "core/verify/search/focused_search.h"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <unordered_set>
#include <utility>
#include <vector>

#include "core/verify/search/likely_runs.h"
#include "core/verify/search/observer.h"
#include "core/verify/search/starts.h"

namespace dsec::verify {
namespace {

using Steps = std::array<const Transition*, 2>;

/// Calls `expand` for each state in turn, until it returns true.
void exploreEach(Explorer& explorer, LikelyRuns& runs, const std::function<bool()>& expand) {
  while (runs.advance()) {
    try {
      for (const Term thread : runs.current().threads) {
        if (explorer.model.stepper.nextAction(thread).act == Act::Cut) throw TooLargeToFollow();
      }
      if (expand()) return;
    } catch (const TooLargeToFollow&) {
      explorer.gaps.tooLarge = true;
    }
  }
}

Store readsOf(Model& model, const Transition* step) {
  Store store;
  if (step == nullptr) return store;
  for (const Access& access : step->accesses) {
    if (access.act == Act::Read)
      store.push_back({model.erase(access.cell), access.cell, access.value});
  }
  return store;
}

class OneLeakSearch {
 public:
  OneLeakSearch(Explorer& explorer, const LeakQuestion& question, std::size_t maxStates)
      : explorer_(explorer),
        model_(explorer.model),
        question_(question),
        observer_(explorer, Property::NonDisclosure, question.observer),
        runs_(explorer, maxStates) {}

  FocusedResult run() {
    for (const Starts& starts : possibleStarts(model_, Property::NonDisclosure)) {
      const bool mayDiffer = question_.positionsMayDiffer && !observer_.sees(starts.thread->level);
      for (const Placement& placement : placementsOf(starts, mayDiffer)) addStart(placement);
    }
    exploreEach(explorer_, runs_, [&] {
      const std::array<Term, 2>& threads = runs_.current().threads;
      return tryStepsOf(0) || (threads[0] != threads[1] && tryStepsOf(1));
    });
    return std::move(result_);
  }

 private:
  void addStart(const Placement& placement) {
    constexpr std::uint32_t kCostOfOtherDomain = 24;
    LikelyRuns::State state{.start = placement};
    for (std::size_t side = 0; side < 2; ++side) {
      state.threads[side] = model_.stepper.start(*placement.thread, placement.domains[side]);
      if (placement.domains[side] != placement.thread->domain) state.surprise += kCostOfOtherDomain;
    }
    add(state);
  }

  void add(LikelyRuns::State state) {
    const auto mayMatch = [&](StepFilter& filter) {
      return filter.mayMatchLater(state.threads[0]) || filter.mayMatchLater(state.threads[1]);
    };
    if (state.threads[0] == state.threads[1]) state.parting = {};
    const bool canPart = state.parting.round != kNone || mayMatch(question_.read);
    if (canPart && mayMatch(question_.write)) runs_.add(state);
  }

  /// Each step of the thread on `side`, with each that the other can take meanwhile. True if one
  /// pair of them shows the leak.
  bool tryStepsOf(std::size_t side) {
    const std::array<Term, 2>& threads = runs_.current().threads;
    if (!model_.stepper.nextAction(threads[side]).canStep()) return false;
    const CellSet inUse = model_.terms.cellsIn(threads[0]) | model_.terms.cellsIn(threads[1]);
    const auto forEachStep = [&](std::size_t mover, Store store, const Explorer::Breadth& breadth,
                                 const Explorer::Visit& visit) {
      std::unordered_set<Term> sequels;
      const auto visitOnce = [&](const Transition& step) {
        // Of the values of a secret that leave the thread in one state, any stands for all.
        const Action& action = model_.stepper.nextAction(step.thread);
        const bool isFree = action.act == Act::Read && !observer_.mayLearn(step, action.level) &&
                            (mover != side || question_.read.matches(action));
        if (isFree && !sequels.insert(step.next).second) return true;
        return !runs_.isOutOfStates() && visit(step);
      };
      explorer_.forEachStep(threads[mover], store, inUse, breadth, visitOnce,
                            [&](Term cell) { return runs_.likelyContent(mover, cell); });
    };
    Steps steps = {};
    forEachStep(side, {}, {}, [&](const Transition& attack) {
      if (attack.isAbandoned || revealsPosition(attack)) return true;
      steps[side] = &attack;
      if (!model_.stepper.nextAction(threads[1 - side]).canStep()) return !play(side, steps);
      forEachStep(1 - side, sharedReadsOf(attack), defendersBreadth, [&](const Transition& answer) {
        steps[1 - side] = &answer;
        return answer.isAbandoned || observer_.releaseDiffers(attack, answer) || !play(side, steps);
      });
      return !result_.leak;
    });
    return result_.leak.has_value();
  }

  /// After such a step, runs that started at two domains need no longer look alike.
  bool revealsPosition(const Transition& step) {
    const LikelyRuns::State& state = runs_.current();
    const DomainId first = model_.stepper.nextAction(state.threads[0]).domain;
    const DomainId second = model_.stepper.nextAction(state.threads[1]).domain;
    return state.start.domains[0] != state.start.domains[1] &&
           (first != second || state.parting.round != kNone) &&
           observer_.mayLearn(step, state.start.thread->level);
  }

  Store sharedReadsOf(const Transition& attack) {
    Store store = readsOf(model_, &attack);
    for (const Action& action : actionsOf(&attack)) {
      if (action.act != Act::Read || !question_.read.matches(action)) continue;
      if (observer_.mayLearn(attack, action.level)) continue;
      const Term name = model_.erase(action.cell);
      std::erase_if(store, [&](const Content& content) { return content.name == name; });
    }
    return store;
  }

  /// True if the round shows the leak.
  bool play(std::size_t side, const Steps& steps) {
    LikelyRuns::State state{.parting = runs_.current().parting, .side = side, .steps = steps};
    if (state.parting.round == kNone) state.parting = partingIn(steps);
    for (const std::size_t writer : {side, 1 - side}) {
      const Action* write = unmatchedWrite(steps[writer], steps[1 - writer]);
      if (write == nullptr || state.parting.round == kNone) continue;
      result_.leak = {question_.observer,
                      {runs_.current().start},
                      runs_.play(),
                      {{state.parting.round, state.parting.read, *write}}};
      result_.leak->play.push_back(roundOf(writer, steps));
      return true;
    }
    for (std::size_t each = 0; each < 2; ++each) {
      state.threads[each] = steps[each] ? steps[each]->next : runs_.current().threads[each];
    }
    add(state);
    for (std::size_t each = 0; each < 2; ++each) {
      state.threads[each] = steps[each] ? steps[each]->child : Terms::kDone;
    }
    add(state);
    return false;
  }

  LikelyRuns::Parting partingIn(const Steps& steps) {
    const std::vector<Action>& first = actionsOf(steps[0]);
    const std::vector<Action>& second = actionsOf(steps[1]);
    for (std::size_t index = 0; index < std::min(first.size(), second.size()); ++index) {
      const Action& one = first[index];
      const Action& other = second[index];
      if (one.node != other.node) break;
      const bool asksTheSame =
          one.act == Act::Test ||
          (one.act == Act::Read && model_.erase(one.cell) == model_.erase(other.cell));
      if (asksTheSame && model_.erase(one.value) != model_.erase(other.value) &&
          question_.read.matches(one)) {
        return {runs_.current().rounds, one.node};
      }
    }
    return {};
  }

  const Action* unmatchedWrite(const Transition* step, const Transition* other) {
    for (const Action& action : actionsOf(step)) {
      if (!(action.stores() || action.act == Act::Spawn) || !question_.write.matches(action))
        continue;
      result_.levelsWritten.insert(action.level);
      const Term name = action.stores() ? model_.erase(action.cell) : kNone;
      const std::vector<Change> theirs =
          other ? observer_.changesBy(*other, readsOf(model_, step)) : std::vector<Change>();
      for (const Change& change : observer_.changesBy(*step, readsOf(model_, other))) {
        if (change.cell == name &&
            std::find(theirs.begin(), theirs.end(), change) == theirs.end()) {
          return &action;
        }
      }
    }
    return nullptr;
  }

  /// The step's one action, or all those of an `atomic`.
  const std::vector<Action>& actionsOf(const Transition* step) {
    const auto [entry, isNew] = actions_.try_emplace(step);
    if (isNew && step != nullptr) entry->second = model_.stepper.actionsIn(*step);
    return entry->second;
  }

  Explorer& explorer_;
  Model& model_;
  const LeakQuestion& question_;
  Observer observer_;
  LikelyRuns runs_;
  std::unordered_map<const Transition*, std::vector<Action>> actions_;
  FocusedResult result_;
};

ir::NodeId flowAmong(const std::vector<Action>& actions, const StepFilter& flow) {
  for (const Action& action : actions) {
    if (action.act == Act::EnterFlow && flow.matches(action)) return action.node;
  }
  return kNone;
}

}  // namespace

FocusedResult searchForOneLeak(Explorer& explorer, const LeakQuestion& question,
                               std::size_t maxStates) {
  return OneLeakSearch(explorer, question, maxStates).run();
}

// One run is enough, so both sides of `runs` are the same.
std::optional<UnconfinedRun> searchForOneFlow(Explorer& explorer, StepFilter& flow,
                                              std::size_t maxStates) {
  Stepper& stepper = explorer.model.stepper;
  LikelyRuns runs(explorer, maxStates);
  for (const Starts& starts : possibleStarts(explorer.model, Property::Confinement)) {
    std::vector<Action> actions;
    const Term thread = stepper.start(*starts.thread, starts.thread->domain, &actions);
    const ir::NodeId entered = flowAmong(actions, flow);
    if (entered != kNone) return UnconfinedRun{starts.thread, {}, entered};
    if (flow.mayMatchLater(thread))
      runs.add({.threads = {thread, thread}, .start = {starts.thread}});
  }
  std::optional<UnconfinedRun> found;
  const auto follow = [&](const Transition& step) {
    if (step.isAbandoned) return true;
    const Trace trace = stepper.traceOf(step);
    ir::NodeId entered = flowAmong(trace.own, flow);
    if (entered == kNone) entered = flowAmong(trace.child, flow);
    for (const Term thread : {step.next, step.child}) {
      if (flow.mayMatchLater(thread))
        runs.add({.threads = {thread, thread}, .steps = {&step, &step}});
    }
    if (entered == kNone) return true;
    found = {runs.current().start.thread, {}, entered};
    for (const Round& round : runs.play()) found->steps.push_back(round.attack);
    found->steps.push_back(&step);
    return false;
  };
  exploreEach(explorer, runs, [&] {
    const Term thread = runs.current().threads[0];
    if (!stepper.nextAction(thread).canStep()) return false;
    Store store;
    explorer.forEachStep(thread, store, explorer.model.terms.cellsIn(thread), {}, follow,
                         [&](Term cell) { return runs.likelyContent(0, cell); });
    return found.has_value();
  });
  return found;
}

}  // namespace dsec::verify
