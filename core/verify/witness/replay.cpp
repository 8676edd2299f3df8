#include "core/verify/witness/replay.h"

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "core/verify/witness/comparison.h"

namespace dsec::verify {
namespace {

using Mark = WitnessStep::Mark;

class LeakReplay {
 public:
  LeakReplay(Model& model, Property property, const Leak& leak)
      : model_(model),
        leak_(leak),
        compare_(model, property, leak.observer),
        runs_{RunRecord(model), RunRecord(model)} {}

  ReplayedLeak replay() {
    require(!leak_.play.empty());
    for (std::size_t side = 0; side < 2; ++side) {
      for (const Placement& placement : leak_.start) {
        runs_[side].start(*placement.thread, placement.domains[side], false);
      }
    }
    for (; round_ + 1 < leak_.play.size(); ++round_) playRound(leak_.play[round_]);
    const bool hasCounterpart = playLastRound(leak_.play.back());
    markParting();
    return {{std::move(runs_[0].events), std::move(runs_[1].events)},
            leak_.play.back().side,
            hasCounterpart};
  }

 private:
  struct Parting {
    std::array<std::size_t, 2> events;
    std::uint32_t round;
  };

  Taken take(std::size_t side, const Transition& step, const std::string& preferred) {
    Taken taken = runs_[side].take(runs_[side].inState(step.thread, preferred), step, round_);
    latest_[side] = taken.thread;
    return taken;
  }

  void playRound(const Round& round) {
    const std::size_t other = 1 - round.side;
    const Taken attack = take(round.side, *round.attack, latest_[round.side]);
    const Transition* answer = round.answer ? round.answer : idleAnswer(round, attack);
    if (answer == nullptr) return notePartingFromEarlierStep(round.side, attack);
    const Taken reply = take(other, *answer, attack.thread);
    requireSamePremise(attack, reply);
    if (!notePartings(round.side, attack, reply)) {
      notePartingFromEarlierStep(round.side, attack);
      notePartingFromEarlierStep(other, reply);
    }
  }

  // The game forgets a thread that can do nothing visible, and stands still instead. The story is
  // clearer if that thread goes on, and the two are the same to the observer.
  const Transition* idleAnswer(const Round& round, const Taken& attack) {
    const RunRecord::Thread* twin = runs_[1 - round.side].named(attack.thread);
    if (leak_.focus || twin == nullptr ||
        std::binary_search(round.defenders.begin(), round.defenders.end(), twin->state)) {
      return nullptr;
    }
    // Only what the attack itself found or made is known to suit a cell.
    const Action& next = model_.stepper.nextAction(twin->state);
    if (next.cell != kNone && next.act != Act::Write && next.node != attack.actions[0].node)
      return nullptr;
    return stepFrom(twin->state, compare_.foundBy(attack), attack);
  }

  /// The two stores agree on all that the observer may learn at the attack. A focused search does
  /// not say which run is the attacker.
  void requireSamePremise(const Taken& attack, const Taken& reply) const {
    const Store theirs = compare_.foundBy(reply);
    for (const Content& own : compare_.foundBy(attack)) {
      const Term value = compare_.contentIn(theirs, own.cell);
      const LevelId level = model_.levelOf(own.cell);
      require(value == kNone || compare_.isSame(own.value, value) ||
              !compare_.mayLearn(attack, level) ||
              (leak_.focus && !compare_.mayLearn(reply, level)));
    }
  }

  /// Returns whether the two steps are taken at the same place.
  bool notePartings(std::size_t side, const Taken& own, const Taken& theirs) {
    for (std::size_t index = 0; index < std::min(own.actions.size(), theirs.actions.size());
         ++index) {
      const Action& one = own.actions[index];
      const Action& other = theirs.actions[index];
      if (one.node != other.node) return index > 0;
      const bool readsSecret =
          one.act == Act::Read && compare_.isSame(one.cell, other.cell) &&
          !(compare_.mayLearn(own, one.level) && compare_.mayLearn(theirs, one.level));
      if (!(readsSecret || one.act == Act::Test) || compare_.isSame(one.value, other.value))
        continue;
      Parting& parting = partings_.emplace_back(Parting{{}, round_});
      parting.events[side] = own.firstEvent + index;
      parting.events[1 - side] = theirs.firstEvent + index;
    }
    return true;
  }

  /// A run that stood still may take the same step as the other in a later round.
  void notePartingFromEarlierStep(std::size_t side, const Taken& step) {
    const auto twin = unanswered_[1 - side].find(step.thread);
    if (twin != unanswered_[1 - side].end()) notePartings(side, step, twin->second);
    unanswered_[side].insert_or_assign(step.thread, step);
  }

  /// The step that the thread takes from this store, if the store says enough. Its new cells get
  /// the numbers of those that `attack` makes.
  const Transition* stepFrom(Term thread, const Store& store, const Taken& attack) const {
    if (!model_.stepper.nextAction(thread).canStep()) return nullptr;
    const Transition* step = &model_.stepper.begin(thread);
    auto made = attack.actions.begin();
    while (step->needs != Need::Nothing) {
      std::uint32_t input = kNone;
      if (step->needs == Need::Content) {
        input = compare_.contentIn(store, step->wanted);
      } else {
        made = std::find_if(made, attack.actions.end(),
                            [](const Action& action) { return action.act == Act::Create; });
        if (made != attack.actions.end()) input = model_.terms.datum((made++)->cell, 0);
      }
      if (input == kNone) return nullptr;
      step = &model_.stepper.feed(*step, input);
    }
    return step->isAbandoned ? nullptr : step;
  }

  void requireNoThreadMatches(const Round& round, const Taken& attack, const Store& before) {
    for (const RunRecord::Thread& thread : runs_[1 - round.side].threads) {
      const Transition* step = stepFrom(thread.state, round.store, attack);
      if (step == nullptr) continue;
      const Taken reply = RunRecord::outline(model_.stepper.traceOf(*step));
      requireSamePremise(attack, reply);
      require(!compare_.unmatched(attack, reply, before).empty() ||
              !compare_.unmatched(reply, attack, before).empty());
    }
  }

  /// Returns whether the other run has a thread that should have matched the attack.
  bool playLastRound(const Round& round) {
    RunRecord& other = runs_[1 - round.side];
    const Taken attack = take(round.side, *round.attack, latest_[round.side]);
    Store before = compare_.foundBy(attack);
    before.insert(before.end(), round.store.begin(), round.store.end());
    if (!leak_.focus) requireNoThreadMatches(round, attack, before);

    RunRecord::Thread* twin = round.answer ? &other.inState(round.answer->thread, attack.thread)
                                           : other.named(attack.thread);
    const Transition* answer = round.answer;
    if (!leak_.focus && twin != nullptr) answer = stepFrom(twin->state, round.store, attack);
    Taken reply;
    if (answer != nullptr) {
      reply = other.take(*twin, *answer, round_);
      requireSamePremise(attack, reply);
      for (const Content& content : compare_.foundBy(reply)) before.push_back(content);
    }
    if (answer == nullptr || !notePartings(round.side, attack, reply)) {
      notePartingFromEarlierStep(round.side, attack);
    }
    const std::size_t change = unmatchedChange(attack, reply, before);
    runs_[round.side].events[attack.firstEvent + change].mark = Mark::Unmatched;
    endAt(round.side, attack.firstEvent + change);
    if (answer != nullptr) {
      endAt(1 - round.side, reply.firstEvent + counterpartOf(attack.actions[change], reply));
    } else if (twin != nullptr) {
      other.events.push_back({model_.stepper.nextAction(twin->state), twin->name, round_});
    }
    return twin != nullptr;
  }

  std::size_t unmatchedChange(const Taken& attack, const Taken& reply, const Store& before) const {
    std::vector<std::size_t> changes = compare_.unmatched(attack, reply, before);
    if (leak_.focus) {
      const Action& watched = leak_.focus->write;
      require(std::any_of(attack.actions.begin(), attack.actions.end(),
                          [&](const Action& action) { return action.node == watched.node; }));
      std::erase_if(changes, [&](std::size_t index) {
        return watched.stores() && !compare_.isSame(attack.actions[index].cell, watched.cell);
      });
    } else if (changes.empty()) {
      // The reply makes these changes and more.
      changes = compare_.changesBy(attack, before);
    }
    require(!changes.empty());
    return changes.back();
  }

  /// In an `atomic`, the last write to the same cell, or else its end.
  std::size_t counterpartOf(const Action& change, const Taken& reply) const {
    for (std::size_t index = reply.actions.size();
         index-- > 0 && change.stores() && !reply.isEndless;) {
      const Action& action = reply.actions[index];
      if (action.stores() && compare_.isSame(action.cell, change.cell)) return index;
    }
    return reply.actions[0].act == Act::Atomic ? reply.actions.size() : 0;
  }

  /// Drops what comes after the event, but for partings, which in an `atomic` may follow a write.
  void endAt(std::size_t side, std::size_t last) {
    std::vector<Event>& events = runs_[side].events;
    const Event ending = events[last];
    std::size_t kept = last + 1;
    for (const Parting& parting : partings_) kept = std::max(kept, parting.events[side] + 1);
    events.resize(kept);
    if (kept == last + 1) return;
    events[last].mark = Mark::None;
    events.push_back(ending);
  }

  /// The one that the search asked for. Or the last in the thread that leaks or in an ancestor, or
  /// else the last of all.
  void markParting() {
    const auto family = [](const std::string& name) { return name.substr(0, name.find('#')); };
    const std::string leaker = family(latest_[leak_.play.back().side]);
    auto parting = std::find_if(partings_.rbegin(), partings_.rend(), [&](const Parting& each) {
      const Event& event = runs_[0].events[each.events[0]];
      if (!leak_.focus) return family(event.thread) == leaker;
      return each.round == leak_.focus->partingRound && event.action.node == leak_.focus->read;
    });
    if (parting == partings_.rend() && !leak_.focus) parting = partings_.rbegin();
    require(parting != partings_.rend());
    for (std::size_t side = 0; side < 2; ++side) {
      runs_[side].events[parting->events[side]].mark = Mark::Parts;
    }
  }

  Model& model_;
  const Leak& leak_;
  Comparison compare_;
  std::array<RunRecord, 2> runs_;
  std::uint32_t round_ = 0;
  std::array<std::string, 2> latest_;  ///< The thread that moved last.
  std::array<std::map<std::string, Taken>, 2> unanswered_;
  std::vector<Parting> partings_;
};

ReplayedRun replayRun(Model& model, const UnconfinedRun& found) {
  RunRecord run(model);
  run.start(*found.thread, found.thread->domain, true);
  Taken last;
  std::uint32_t round = 0;
  for (const Transition* step : found.steps) {
    // A search may number the cells of each state anew.
    for (RunRecord::Thread& thread : run.threads) {
      const bool isRenumbered =
          model.terms.canonical(thread.state) == model.terms.canonical(step->thread);
      if (isRenumbered) thread.state = step->thread;
    }
    last = run.take(run.inState(step->thread, last.thread), *step, ++round);
  }
  const bool endsInFlow = found.flow != kNone;
  if (!endsInFlow) run.events.resize(last.firstEvent + last.actions.size());
  const auto flow = std::find_if(run.events.rbegin(), run.events.rend(), [&](const Event& event) {
    if (event.action.act != Act::EnterFlow) return false;
    const PolicyId policy = model.code[event.action.node].policy;
    if (model.lattice().covers(model.allows[event.action.domain], policy)) return false;
    if (endsInFlow) return event.action.node == found.flow;
    return event.thread == last.thread && model.lattice().covers(last.inForce, policy);
  });
  require(flow != run.events.rend());
  const ir::NodeId node = flow->action.node;
  const auto afterFlow = static_cast<std::size_t>(run.events.rend() - flow);
  run.events.resize(endsInFlow ? afterFlow : std::max(afterFlow, last.firstEvent + 1));
  run.events.back().mark = Mark::Unmatched;
  return {std::move(run.events), node};
}

}  // namespace

std::optional<ReplayedLeak> replay(Model& model, Property property, const Leak& leak) {
  try {
    return LeakReplay(model, property, leak).replay();
  } catch (const NotAWitness&) {
    return std::nullopt;
  }
}

std::optional<ReplayedRun> replay(Model& model, const UnconfinedRun& run) {
  try {
    return replayRun(model, run);
  } catch (const NotAWitness&) {
    return std::nullopt;
  }
}

}  // namespace dsec::verify
