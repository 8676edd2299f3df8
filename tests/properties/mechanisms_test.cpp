// The machine of `dsec run`, which is built for speed, against the verifier's plain stepper.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "core/runtime/run.h"
#include "core/verify/search/thread_graph.h"
#include "core/verify/witness/narrator.h"
#include "tests/properties/harness.h"

namespace dsec::verify {
namespace {

using runtime::TraceEvent;

struct TracedRun {
  TracedRun(const test::Project& project, Mechanism mechanism, std::uint64_t seed) {
    runtime::RunOptions options{.mechanism = mechanism, .seed = seed, .maxSteps = 300};
    options.trace = [&](const TraceEvent& event) { events.push_back(event); };
    result = runtime::run(project.workspace, project.main, options);
  }

  std::vector<TraceEvent> events;
  runtime::RunResult result;
};

/// Follows the trace of a run step by step, over a store of its own.
class TraceFollower {
 public:
  TraceFollower(const test::Project& project, Mechanism semantics)
      : model_(project.workspace, project.main, {semantics}), narrator_(model_) {
    for (const DeclaredThread& thread : model_.code.threads) {
      threads_[thread.name] = model_.stepper.start(thread, thread.domain);
    }
    for (std::uint32_t number = 0; number < model_.code.vars.size(); ++number) {
      store_[model_.terms.make(Tag::Var, {number})] =
          model_.stepper.valueOf(model_.code.vars[number].initial);
    }
  }

  /// Where the run is not one of these semantics, or nothing.
  std::string departureOf(const TracedRun& run) {
    for (auto next = run.events.begin(); next != run.events.end();) {
      // The stepper has only so many names for cells.
      if (cells_ >= kMaxCells / 2) return "";
      const auto first = next;
      const TraceEvent& event = *first;
      next = std::find_if(first, run.events.end(), [&](const TraceEvent& other) {
        return other.step != event.step || other.thread != event.thread;
      });
      if (!threads_.contains(event.thread) || !follow({first, next})) {
        return event.thread + " cannot " + std::string(nameOf(event.kind)) + " " + event.subject +
               " (" + event.outcome + ") at step " + std::to_string(event.step);
      }
    }
    for (const runtime::ThreadResult& thread : run.result.threads) {
      if (!mayEndAs(thread, run.result)) {
        return thread.name + " cannot end as " + std::string(nameOf(thread.status));
      }
    }
    for (std::uint32_t number = 0; number < run.result.store.size(); ++number) {
      const runtime::VarResult& var = run.result.store[number];
      if (!isShownAs(store_.at(model_.terms.make(Tag::Var, {number})), show(var.value))) {
        return var.name + " cannot end as " + show(var.value);
      }
    }
    return "";
  }

 private:
  /// Whether the `atomic` that the thread is at leaves nothing in a trace.
  bool isSilent(Term thread) {
    const Transition& step = model_.stepper.begin(thread);
    if (step.needs != Need::Nothing || !step.accesses.empty()) return false;
    const std::vector<Action> inside = model_.stepper.actionsIn(step);
    return std::none_of(inside.begin(), inside.end(),
                        [](const Action& action) { return action.act == Act::Test; });
  }

  const Action& nextVisibleStep(Term& thread) {
    for (int steps = 0; steps < 100'000; ++steps) {
      const Act act = model_.stepper.nextAction(thread).act;
      if (act != Act::Call && act != Act::Round && !(act == Act::Atomic && isSilent(thread))) break;
      thread = model_.stepper.begin(thread).next;
    }
    return model_.stepper.nextAction(thread);
  }

  /// Only booleans and ints are shown in the same words by both.
  [[nodiscard]] bool isShownAs(Term value, const std::string& text) const {
    const Tag tag = model_.terms.tag(value);
    return (tag != Tag::Bool && tag != Tag::Int) || narrator_.value(value) == text;
  }

  const Transition& takeStep(Term& thread) {
    const Transition* taken = &model_.stepper.begin(thread);
    while (taken->needs != Need::Nothing) {
      const bool reads = taken->needs == Need::Content;
      taken = &model_.stepper.feed(*taken, reads ? store_.at(taken->wanted) : ++cells_);
    }
    for (const Access& access : taken->accesses) store_[access.cell] = access.value;
    thread = taken->next;
    return *taken;
  }

  /// What an `atomic` writes is compared when it is read, and at the end.
  bool followAtomic(Term& thread, std::span<const TraceEvent> events) {
    std::vector<Term> found;
    for (const Access& access : takeStep(thread).accesses) {
      if (access.act == Act::Read) found.push_back(access.value);
    }
    std::vector<std::string> shown;
    std::set<std::string> made;
    for (const TraceEvent& event : events) {
      if (event.kind == TraceEvent::Kind::Create) made.insert(event.subject);
      if (event.kind != TraceEvent::Kind::Read || made.contains(event.subject)) continue;
      shown.push_back(event.outcome);
    }
    return std::equal(found.begin(), found.end(), shown.begin(), shown.end(),
                      [&](Term value, const std::string& text) { return isShownAs(value, text); });
  }

  /// The events of one step.
  bool follow(std::span<const TraceEvent> events) {
    const TraceEvent& event = events.front();
    if (event.kind == TraceEvent::Kind::Refusal) return true;
    static const std::map<TraceEvent::Kind, Act> kActs = {
        {TraceEvent::Kind::Read, Act::Read},
        {TraceEvent::Kind::Write, Act::Write},
        {TraceEvent::Kind::Create, Act::Create},
        {TraceEvent::Kind::Test, Act::Test},
        {TraceEvent::Kind::Migration, Act::Spawn}};
    Term& thread = threads_[event.thread];
    const Action& step = nextVisibleStep(thread);
    if (step.act == Act::Atomic) return followAtomic(thread, events);
    if (events.size() > 1 || step.act != kActs.at(event.kind) ||
        narrator_.policy(step.inForce) != event.inForce ||
        model_.code.domains[step.domain].name != event.domain) {
      return false;
    }
    const Transition& taken = takeStep(thread);
    if (step.act == Act::Spawn) threads_[event.outcome] = taken.child;
    return step.act == Act::Spawn ||
           isShownAs(step.act == Act::Read ? taken.input : step.value, event.outcome);
  }

  bool mayEndAs(const runtime::ThreadResult& thread, const runtime::RunResult& result) {
    if (thread.status == runtime::ThreadStatus::Running) {
      return result.status == runtime::RunStatus::StepLimit;
    }
    if (thread.status == runtime::ThreadStatus::Blocked &&
        result.refusals[thread.refusal].atStart) {
      const std::vector<DeclaredThread>& declared = model_.code.threads;
      return isPlain() || std::any_of(declared.begin(), declared.end(), [&](const auto& each) {
               return each.name == thread.name && model_.stepper.blocksFromStart(each);
             });
    }
    const Act act = nextVisibleStep(threads_.at(thread.name)).act;
    if (thread.status == runtime::ThreadStatus::Finished) return act == Act::Finished;
    return act == (isPlain() ? Act::Spawn : Act::Refused);
  }

  [[nodiscard]] bool isPlain() const { return model_.mechanism == Mechanism::Static; }

  Model model_;
  Narrator narrator_;
  std::map<std::string, Term> threads_;
  std::map<Term, Term> store_;
  std::uint32_t cells_ = 0;
};

TEST(Mechanisms, EveryRunIsOneOfThePlainSemanticsAndStopsOnlyAtARefusedSpawn) {
  test::Tally tally;
  test::expectNoCounterexample(test::programCount() / 2, {}, [&](const std::string& program) {
    const test::Project project(program);
    if (test::Errors(project, Mechanism::Static).notAtomic) return std::string();
    for (const Mechanism mechanism :
         {Mechanism::Static, Mechanism::Dynamic, Mechanism::Annotated}) {
      const TracedRun run(project, mechanism, program.size());
      const bool blocked = !run.result.refusals.empty();
      if (blocked && mechanism == Mechanism::Static) return std::string("blocked under static");
      // Against the mechanism's own semantics too, where the refusals must be the same.
      for (const Mechanism semantics : std::set{Mechanism::Static, mechanism}) {
        const std::string departure = TraceFollower(project, semantics).departureOf(run);
        if (departure.empty()) continue;
        return "running under " + std::string(nameOf(mechanism)) + ", by the semantics of " +
               std::string(nameOf(semantics)) + ": " + departure;
      }
      tally.add("runs");
      tally.add("runs with a refusal", blocked);
      tally.add("runs of five events or more", run.events.size() >= 5);
    }
    return std::string();
  });
  if (!test::hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("runs with a refusal", "runs"), 0.005);
  EXPECT_GT(tally.share("runs of five events or more", "runs"), 0.2);
}

/// Whether some store, at some step, leads to a refusal.
bool canBeRefused(const test::Project& project, Mechanism mechanism) {
  Model model(project.workspace, project.main, {mechanism});
  std::vector<Term> starts;
  for (const DeclaredThread& thread : model.code.threads) {
    if (model.stepper.blocksFromStart(thread)) return true;
    starts.push_back(model.stepper.start(thread, thread.domain));
  }
  const Options options;
  Meter meter(options, Property::Confinement);
  Explorer explorer(model, 6, meter);
  const ThreadGraph graph(explorer, starts, 2'000);
  return std::any_of(graph.states().begin(), graph.states().end(), [&](const auto& state) {
    return model.stepper.nextAction(state.thread).act == Act::Refused;
  });
}

TEST(Mechanisms, WhatStaticAcceptsIsNeverRefused) {
  test::Tally tally;
  test::expectNoCounterexample(test::programCount(), {}, [&](const std::string& program) {
    const test::Project project(program);
    const test::Errors errors(project, Mechanism::Static);
    const bool accepted = !errors.unconfined && !errors.voidsPromises();
    tally.add("programs");
    tally.add("accepted, with a spawn", accepted && program.find("spawn") != std::string::npos);
    for (const Mechanism mechanism : {Mechanism::Dynamic, Mechanism::Annotated}) {
      const bool refused = canBeRefused(project, mechanism);
      if (accepted && (refused || !TracedRun(project, mechanism, 0).result.refusals.empty())) {
        return "refused under " + std::string(nameOf(mechanism));
      }
      tally.add("refused under " + std::string(nameOf(mechanism)), refused);
    }
    return std::string();
  });
  if (!test::hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("accepted, with a spawn", "programs"), 0.05);
  EXPECT_GT(tally.share("refused under dynamic", "programs"), 0.01);
}

}  // namespace
}  // namespace dsec::verify
