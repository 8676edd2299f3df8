#include "core/verify/witness/witness.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace dsec::verify {
namespace {

using Mark = WitnessStep::Mark;

/// A step of a run, before it is put into words.
struct Event {
  const Redex* step;
  std::uint32_t input;
  std::string thread;
  std::uint32_t row;
  Mark mark = Mark::None;
};

/// Tells the events that matter. Of a long stretch without a mark, only the two ends are told.
std::vector<WitnessStep> tellEvents(const Narrator& narrator, std::vector<Event> events) {
  constexpr std::size_t kEnds = 12;
  std::erase_if(events, [&](const Event& event) {
    return event.mark == Mark::None && event.input != kNone &&
           !narrator.isWorthTelling(*event.step);
  });
  std::vector<WitnessStep> steps;
  const auto tell = [&](const Event& event) -> WitnessStep& {
    WitnessStep& step = steps.emplace_back(narrator.tell(*event.step, event.input, event.thread));
    step.mark = event.mark;
    step.row = event.row;
    return step;
  };
  for (auto begin = events.begin(); begin != events.end();) {
    const auto end = std::find_if(begin + 1, events.end(),
                                  [](const Event& event) { return event.mark != Mark::None; });
    if (const auto count = static_cast<std::size_t>(end - begin); count > 3 * kEnds) {
      std::for_each(begin, begin + kEnds, tell);
      tell(begin[kEnds]).action = fmt::format("… and {} more steps", count - 2 * kEnds);
      begin = end - kEnds;
    }
    std::for_each(begin, end, tell);
    begin = end;
  }
  return steps;
}

/// One run of a play, with names for its threads.
struct Replay {
  struct Thread {
    Term state;
    std::string name;
  };

  Thread* named(const std::string& name) {
    const auto found = std::find_if(threads.begin(), threads.end(),
                                    [&](const Thread& thread) { return thread.name == name; });
    return found == threads.end() ? nullptr : &*found;
  }

  /// The thread named `preferred`, if several are in this state.
  Thread& inState(Term state, const std::string& preferred) {
    Thread* thread = named(preferred);
    if (thread != nullptr && thread->state == state) return *thread;
    return *std::find_if(threads.begin(), threads.end(),
                         [&](const Thread& each) { return each.state == state; });
  }

  /// Returns the name of the thread that moved.
  std::string play(Stepper& stepper, const Move& move, const std::string& preferred,
                   std::uint32_t row) {
    Thread& thread = inState(move.thread, preferred);
    std::string name = thread.name;
    const Redex& step = stepper.redex(move.thread);
    events.push_back({&step, move.input, name, row});
    const Successor successor = stepper.step(move.thread, move.input);
    thread.state = successor.next;
    if (step.act == Act::Spawn) {
      const std::string family = name.substr(0, name.find('#'));
      threads.push_back({successor.child, fmt::format("{}#{}", family, ++spawned[family])});
    }
    return name;
  }

  std::vector<Thread> threads;
  std::map<std::string, int> spawned;
  std::vector<Event> events;
};

class LeakStory {
 public:
  LeakStory(Machine& machine, const Narrator& narrator, Property property, const Leak& leak)
      : machine_(machine), narrator_(narrator), property_(property), leak_(leak) {}

  Witness tell() {
    for (std::size_t side = 0; side < 2; ++side) {
      for (const Placement& placement : leak_.start) {
        runs_[side].threads.push_back(
            {machine_.stepper.start(*placement.thread, placement.domains[side]),
             placement.thread->name});
      }
    }
    for (std::uint32_t row = 0; row < leak_.play.size(); ++row) playRound(leak_.play[row], row);

    const std::size_t side = leak_.play.back().attack.side;
    runs_[side].events.back().mark = Mark::Unmatched;
    const std::string parting = markParting();
    const std::string ending = describeEnding(side);
    Witness witness{narrator_.level(leak_.observer), parting + ending + explainChangedCell(), {}};
    for (std::size_t each = 0; each < 2; ++each) {
      witness.runs.push_back({title(each), tellEvents(narrator_, runs_[each].events)});
    }
    tellFinish(runs_[1 - side], runs_[side].events.back(), witness.runs[1 - side].steps);
    return witness;
  }

 private:
  void playRound(const Round& round, std::uint32_t row) {
    Replay& attacker = runs_[round.attack.side];
    Replay& defender = runs_[1 - round.attack.side];
    const std::string name = attacker.play(machine_.stepper, round.attack.move, "", row);
    if (!round.answer) return;
    Move answer = *round.answer;
    if (answer.thread == kNone) answer = idleStepOf(defender, name, round);
    if (answer.thread == kNone) return;
    defender.play(machine_.stepper, answer, name, row);

    const Event& first = attacker.events.back();
    const Event& second = defender.events.back();
    const bool differ =
        first.step->act == Act::Read
            ? second.step->act == Act::Read && first.input != second.input &&
                  machine_.erase(first.step->cell) == machine_.erase(second.step->cell)
            : first.step->act == Act::Test && first.step->value != second.step->value;
    if (differ && first.step->code == second.step->code) {
      partings_.push_back({runs_[0].events.size() - 1, runs_[1].events.size() - 1});
    }
  }

  // The game forgets a thread that can do nothing visible, and stands still instead. The story is
  // clearer if that thread goes on, and the two are the same to the observer.
  Move idleStepOf(Replay& run, const std::string& name, const Round& round) {
    const Replay::Thread* thread = run.named(name);
    if (thread == nullptr ||
        std::binary_search(round.defenders.begin(), round.defenders.end(), thread->state)) {
      return {};
    }
    const Redex& step = machine_.stepper.redex(thread->state);
    if (step.act != Act::Read && step.act != Act::Create) {
      return step.canStep() ? Move{thread->state, 0} : Move{};
    }
    // Only the attacker's own choice is known to suit the cell.
    const Redex& attack = machine_.stepper.redex(round.attack.move.thread);
    const bool isSame = step.act == attack.act &&
                        machine_.erase(step.cell) == machine_.erase(attack.cell) &&
                        step.code == attack.code;
    return isSame ? Move{thread->state, round.attack.move.input} : Move{};
  }

  /// Marks the last difference in the thread that leaks or in an ancestor, or else the last of all.
  std::string markParting() {
    if (partings_.empty()) return "";
    const std::string& leaker = runs_[leak_.play.back().attack.side].events.back().thread;
    const auto family = [](const std::string& name) { return name.substr(0, name.find('#')); };
    auto parting = std::find_if(partings_.rbegin(), partings_.rend(), [&](const auto& indexes) {
      return family(runs_[0].events[indexes[0]].thread) == family(leaker);
    });
    if (parting == partings_.rend()) parting = partings_.rbegin();
    Event& first = runs_[0].events[(*parting)[0]];
    Event& second = runs_[1].events[(*parting)[1]];
    first.mark = second.mark = Mark::Parts;

    const std::string line = narrator_.lineOf(first.step->code);
    if (first.step->act == Act::Test) {
      const std::vector<Program::Domain>& domains = machine_.program.domains;
      return fmt::format(
          "The runs part at {}, where `{}` tests its domain: it is at {} in run 1 and at {} "
          "in run 2, and {} may not know which. ",
          line, first.thread, domains[first.step->domain].name, domains[second.step->domain].name,
          observerName());
    }
    return fmt::format("The runs part at {}, where {} holds {} in run 1 and {} in run 2. {} ", line,
                       narrator_.value(first.step->cell), narrator_.value(first.input),
                       narrator_.value(second.input), whyHidden(*first.step));
  }

  [[nodiscard]] std::string observerName() const {
    return leak_.observer == kPublic ? "the public" : narrator_.level(leak_.observer);
  }

  [[nodiscard]] std::string whyHidden(const Redex& read) const {
    const std::string level = narrator_.level(read.level);
    if (property_ == Property::NonInterference) {
      return fmt::format("Its level is {}, and {} does not allow that to flow to {}.", level,
                         machine_.program.domains[read.domain].name, observerName());
    }
    return fmt::format("Its level is {}, and no policy in force lets that flow to {}.", level,
                       observerName());
  }

  std::string describeEnding(std::size_t side) {
    const Event& last = runs_[side].events.back();
    const WitnessStep told = narrator_.tell(*last.step, last.input, last.thread);
    Replay& other = runs_[1 - side];
    std::string instead = "does not exist";
    if (const Replay::Thread* twin = other.named(last.thread)) {
      const Redex& next = machine_.stepper.redex(twin->state);
      instead = "has finished";
      if (next.code != kNone) {
        other.events.push_back({&next, kNone, twin->name, last.row});
        instead = fmt::format("is at {}, where it {}", narrator_.lineOf(next.code),
                              narrator_.tell(next, kNone, twin->name).action);
      }
    }
    return fmt::format(
        "Then, at {}, run {} {}, which {} can see. Run {} cannot match that: its `{}` {}.",
        narrator_.lineOf(last.step->code), side + 1, told.action, observerName(), 2 - side,
        last.thread, instead);
  }

  /// Puts the end of the thread that should have answered beside the step that it cannot answer.
  static void tellFinish(Replay& run, const Event& unmatched, std::vector<WitnessStep>& steps) {
    const Replay::Thread* twin = run.named(unmatched.thread);
    if (twin == nullptr || twin->state != Terms::kDone) return;
    const auto last = std::find_if(steps.rbegin(), steps.rend(), [&](const WitnessStep& step) {
      return step.thread == unmatched.thread;
    });
    if (last == steps.rend()) return;
    WitnessStep finish = *last;
    finish.action = "has finished";
    finish.mark = Mark::None;
    finish.row = unmatched.row;
    steps.push_back(std::move(finish));
  }

  /// A read that contradicts an earlier step of its run looks like a mistake unless it is
  /// explained.
  std::string explainChangedCell() {
    for (const Replay& run : runs_) {
      std::map<Term, Term> store;
      for (const Event& event : run.events) {
        const Redex& step = *event.step;
        if (step.cell == kNone || event.input == kNone) continue;
        const Term cell = machine_.erase(step.act == Act::Create
                                             ? machine_.stepper.numbered(step.cell, event.input)
                                             : step.cell);
        const Term content = machine_.erase(step.act == Act::Read ? event.input : step.value);
        if (step.act == Act::Read && store.contains(cell) && store[cell] != content) {
          return fmt::format(
              " The content of {} changes before it is read at {}: the property must hold whatever "
              "other threads write between two steps.",
              narrator_.value(step.cell), narrator_.lineOf(step.code));
        }
        store[cell] = content;
      }
    }
    return "";
  }

  [[nodiscard]] std::string title(std::size_t side) const {
    std::string moved;
    for (const Placement& placement : leak_.start) {
      if (placement.domains == std::array{placement.thread->domain, placement.thread->domain})
        continue;
      moved += fmt::format(", {} starting at {}", placement.thread->name,
                           machine_.program.domains[placement.domains[side]].name);
    }
    return fmt::format("Run {}{}", side + 1, moved);
  }

  Machine& machine_;
  const Narrator& narrator_;
  Property property_;
  const Leak& leak_;
  std::array<Replay, 2> runs_;
  std::vector<std::array<std::size_t, 2>> partings_;  ///< In the events of each run.
};

/// The innermost `flow` around the thread's next step that its domain does not allow.
CodeId offendingFlow(const Machine& machine, Term thread, PolicyId allows) {
  const Terms& terms = machine.program.terms;
  const auto below = [&](Term frame) { return terms.parts(frame)[0]; };
  for (Term frame = below(below(thread));; frame = below(frame)) {
    const Code& code = machine.program.code[terms.datum(frame, 0)];
    if (code.form == Form::Flow && !machine.lattice().covers(allows, code.policy)) {
      return terms.datum(frame, 0);
    }
  }
}

}  // namespace

Witness leakWitness(Machine& machine, const Narrator& narrator, Property property,
                    const Leak& leak) {
  return LeakStory(machine, narrator, property, leak).tell();
}

Witness confinementWitness(Machine& machine, const Narrator& narrator, const ThreadGraph& graph) {
  std::vector<NodeId> path = {graph.goal()};
  while (graph.nodes()[path.back()].reachedBy != kNone) {
    path.push_back(graph.edge(graph.nodes()[path.back()].reachedBy).from);
  }
  std::reverse(path.begin(), path.end());

  Replay run;
  for (const Program::Thread& thread : machine.program.threads) {
    run.threads.push_back({machine.stepper.start(thread, thread.domain), thread.name});
  }
  std::string name;
  std::uint32_t row = 0;
  for (; row + 1 < path.size(); ++row) {
    const std::uint32_t input = graph.edge(graph.nodes()[path[row + 1]].reachedBy).input;
    name = run.play(machine.stepper, {graph.nodes()[path[row]].thread, input}, name, row);
  }
  const ThreadGraph::Node& goal = graph.nodes()[graph.goal()];
  const Redex& step = *goal.redex;
  name = run.inState(goal.thread, name).name;
  run.events.push_back({&step, kNone, name, row, Mark::Unmatched});

  const Program::Domain& domain = machine.program.domains[step.domain];
  const CodeId flow = offendingFlow(machine, goal.thread, domain.allows);
  const std::string summary = fmt::format(
      "`{}` runs at {}, which allows {}. Yet the `flow` at {} puts {} in force for its step at {}.",
      name, domain.name,
      domain.allows == kNoPolicy ? "no flows" : "only " + narrator.policy(domain.allows),
      narrator.lineOf(flow), narrator.policy(machine.program.code[flow].policy),
      narrator.lineOf(step.code));
  return {"", summary, {{"Run", tellEvents(narrator, run.events)}}};
}

}  // namespace dsec::verify
