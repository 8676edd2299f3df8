// The machine gives threads their turns, and does for them what the interpreter cannot: it starts
// and wakes threads, and makes one step of an `atomic`.

#include <algorithm>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/ir/lower.h"
#include "core/runtime/admission.h"
#include "core/runtime/interpreter.h"
#include "core/runtime/linker.h"
#include "core/runtime/memory.h"
#include "core/runtime/observed_steps.h"
#include "core/runtime/roster.h"
#include "core/runtime/run.h"
#include "core/runtime/scheduler.h"
#include "core/runtime/tracer.h"
#include "core/runtime/transfer.h"

namespace dsec::runtime {
namespace {

/// In the units of `copyOut`. The small one is for a store that has filled the memory.
constexpr std::size_t kStoreBudget = 4'000'000;
constexpr std::size_t kSmallStoreBudget = 1000;
/// Set aside for the result, in case the system refuses memory before the limit does.
constexpr std::size_t kReserveBytes = std::size_t{64} << 20U;

CompileOptions compileOptionsFor(const Workspace& workspace, const RunOptions& options) {
  return {.tracksPolicy = bool{options.trace},
          .library = workspace.find(std::string(kLibraryPath)).value_or(FileId(kNone))};
}

/// Running out of memory, by the limit or by the system's word, is `std::bad_alloc` throughout.
class Machine {
 public:
  Machine(const Workspace& workspace, FileId root, const RunOptions& options)
      : workspace_(workspace),
        options_(options),
        heap_(options.maxMemory),
        annotations_(options.mechanism == Mechanism::Static
                         ? nullptr
                         : std::make_unique<Annotations>(workspace, root)),
        program_(ir::lower(workspace, root, options.thread, annotations_)),
        bytecode_(compile(program_, compileOptionsFor(workspace, options), heap_)),
        meter_(options),
        naming_(workspace, root, program_, bytecode_),
        tracer_(program_, naming_, meter_, options.trace),
        admission_(workspace, root, program_, bytecode_, options.mechanism, annotations_.get(),
                   heap_),
        world_{program_,
               bytecode_,
               heap_,
               workspace.lattice(),
               meter_,
               annotations_.get(),
               options.trace ? &tracer_ : nullptr},
        memory_(world_, scheduler_, admission_),
        descendants_(program_.threads.size()) {
    world_.defs.resize(program_.defs.size());
    for (const ir::Program::Domain& domain : program_.domains) {
      const auto given = options.allows.find({domain.decl});
      world_.allows.push_back(
          domain.allows.value_or(given == options.allows.end() ? kNoPolicy : given->second));
    }
  }

  RunResult run() {
    try {
      reserve_.reserve(kReserveBytes);
      initialiseVars();
      startDeclaredThreads();
      while (scheduler_.hasReady()) takeTurn(scheduler_.takeNext());
      result_.isDeadlock = !scheduler_.isEmpty();
      if (!result_.refusals.empty()) result_.status = RunStatus::Blocked;
      if (result_.isDeadlock) result_.status = RunStatus::StepLimit;
    } catch (const RunStopped& stopped) {
      result_.status = stopped.status;
    } catch (const std::bad_alloc&) {
      result_.status = RunStatus::MemoryLimit;
    }
    reserve_ = std::vector<char>();
    return conclude();
  }

 private:
  void initialiseVars() {
    for (std::size_t var = 0; var < program_.vars.size(); ++var) {
      const auto given = options_.initial.find({program_.vars[var].decl});
      const Value content = given == options_.initial.end()
                                ? evaluate(bytecode_.initialValues[var])
                                : copyIn(program_, heap_, given->second);
      bytecode_.cellOfVar(var).slots()[0] = content;
    }
  }

  /// Values take no steps.
  Value evaluate(FunctionId value) {
    Thread& thread = create(closureOf(value));
    resume(thread, 0);
    const Value result = resultOf(thread);
    destroy(thread);
    return result;
  }

  void startDeclaredThreads() {
    for (std::uint32_t index = 0; index < program_.threads.size(); ++index) {
      const ir::Program::Thread& start = program_.threads[index];
      Thread& thread = enrol(closureOf(bytecode_.threadBodies[index]), start.domain,
                             {.ancestor = index}, Clock(options_.seed, index));
      const Admission::Decision decision =
          admission_.judgeStart(start, world_.allows[start.domain]);
      if (decision.isAdmitted) {
        scheduler_.makeReady(thread);
      } else {
        const DeclRef decl = start.decl;
        const Location name = workspace_.locate(decl, workspace_.decl(decl).names[0]);
        block(thread, addRefusal({.location = name, .atStart = true}, start.domain, decision));
      }
    }
  }

  // Turns. A thread's clock counts its steps and nothing else, so a pause for any other reason
  // leaves it the earliest, and it goes on at once.

  void takeTurn(Thread& thread) {
    meter_.poll();
    const std::uint64_t before = thread.steps;
    // A thread that has no rival takes many turns in one go.
    const Pause pause = resume(thread, scheduler_.hasReady() ? thread.clock.stepsLeftInTurn()
                                                             : WorkMeter::kWorkBetweenPolls);
    thread.clock.count(thread.steps - before);
    if (thread.idleDetector.isWatching()) thread.idleDetector.endedTurn(thread.steps);
    switch (pause) {
      case Pause::Finished: return retire(thread, ThreadStatus::Finished);
      case Pause::Sleep: return scheduler_.putToSleep(thread);
      case Pause::TurnOver: break;
      case Pause::Wake: wake(*world_.awaitedCell, thread.clock.moment()); break;
      case Pause::Spawn:
        if (!migrate(thread)) return;
        break;
      case Pause::AtomicBegins:
        runAtomic(thread);
        thread.clock.count(1);
        break;
      case Pause::AtomicEnds:
      case Pause::StackFull:
      case Pause::HeapFull:
      case Pause::StringTooLong: throw std::logic_error("this pause does not end a turn");
    }
    scheduler_.makeReady(thread);
  }

  /// Like `advance`, but it makes room for the thread as that asks, and minds the limit on steps.
  Pause resume(Thread& thread, std::uint64_t steps) {
    for (const std::uint64_t end = thread.steps + steps;;) {
      const Pause pause = advance(world_, thread, end - thread.steps);
      if (pause == Pause::StringTooLong) throw std::bad_alloc();
      if (pause == Pause::TurnOver) meter_.requireRoomForAStep();
      if (pause == Pause::HeapFull) {
        meter_.poll();
        memory_.collectGarbage();
      } else if (pause == Pause::StackFull) {
        memory_.growStack(thread);
      } else {
        return pause;
      }
    }
  }

  /// For a step that the machine takes on behalf of a thread.
  void countStep(Thread& thread) {
    meter_.requireRoomForAStep();
    meter_.addSteps(1);
    ++thread.steps;
    ++thread.pc;
  }

  void runAtomic(Thread& thread) {
    thread.transaction = std::make_unique<Transaction>(heap_);
    ++thread.pc;
    for (Pause pause;
         (pause = resume(thread, WorkMeter::kWorkBetweenPolls)) != Pause::AtomicEnds;) {
      if (pause != Pause::TurnOver) throw std::logic_error("a checked `atomic` reached a `spawn`");
      meter_.poll();
      if (heap_.wantsCollection()) memory_.collectGarbage();
    }
    // Sleepers must catch up in the store as it was before this step.
    thread.transaction->takeBack();
    for (const Transaction::Write& write : thread.transaction->writes()) {
      if (wakesSleepers(world_, *write.cell, write.other)) wake(*write.cell, thread.clock.moment());
    }
    countStep(thread);
    commit(world_, thread);
  }

  void wake(Object& cell, Moment now) {
    world_.isCatchingUp = true;
    for (const Scheduler::Woken& woken : scheduler_.wake(cell, now)) {
      Thread& thread = *woken.thread;
      const std::uint64_t end = thread.steps + woken.stepsBehind;
      thread.idleDetector.restart(end);
      while (thread.steps < end) {
        meter_.poll();
        if (resume(thread, end - thread.steps) == Pause::AtomicBegins) runAtomic(thread);
      }
      scheduler_.makeReady(thread);
    }
    world_.isCatchingUp = false;
  }

  /// Carries out the Spawn at which `parent` stands. False if that blocks it.
  bool migrate(Thread& parent) {
    const Instruction& spawn = bytecode_.instructions[parent.pc];
    countStep(parent);
    parent.idleDetector.rest(parent.steps);
    const Value body = parent.stack[parent.base + spawn.a];
    const DomainId destination = program_[spawn.c].target;
    const Admission::Decision decision =
        admission_.judgeMigration(program_[spawn.c], *body.object, world_.allows[destination]);
    // Inference can take far longer than any other step.
    if (options_.mechanism == Mechanism::Dynamic) meter_.pollSoon();
    if (!decision.isAdmitted) {
      const auto [known, isNew] = refusals_.try_emplace({spawn.c, decision.lacking});
      if (isNew) {
        known->second =
            addRefusal({.location = naming_.place(parent, spawn.c)}, destination, decision);
      }
      block(parent, known->second);
      return false;
    }
    const ThreadName name{parent.name.ancestor, ++descendants_[parent.name.ancestor]};
    if (options_.trace) tracer_.send(tracer_.migration(parent, spawn.c, name));
    scheduler_.makeReady(enrol(body, destination, name, parent.clock.spawn()));
    return true;
  }

  // The life of a thread.

  Value closureOf(FunctionId function) {
    return heap_.make(Object::Kind::Closure, {}, function, Annotations::kRoot);
  }

  Thread& create(Value closure) {
    Thread& thread = scheduler_.add(threadFor(bytecode_, closure));
    heap_.charge(footprintOf(thread));
    return thread;
  }

  void destroy(Thread& thread) {
    heap_.refund(footprintOf(thread));
    scheduler_.remove(thread);
  }

  Thread& enrol(Value closure, DomainId domain, ThreadName name, const Clock& clock) {
    Thread& thread = create(closure);
    thread.domain = domain;
    thread.name = name;
    thread.clock = clock;
    roster_.start(thread);
    return thread;
  }

  void retire(Thread& thread, ThreadStatus status, std::uint32_t refusal = kNone) {
    roster_.end(thread, status, refusal);
    destroy(thread);
  }

  void block(Thread& thread, std::uint32_t refusal) {
    if (options_.trace) tracer_.send(tracer_.refusal(thread, result_.refusals[refusal]));
    retire(thread, ThreadStatus::Blocked, refusal);
  }

  std::uint32_t addRefusal(Refusal refusal, DomainId domain, Admission::Decision decision) {
    const Lattice& lattice = workspace_.lattice();
    refusal.domain = naming_.domain(domain);
    refusal.allows = naming_.policy(world_.allows[domain]);
    for (const FlowPair pair : lattice.pairsByName(decision.lacking)) {
      refusal.lacking.emplace_back(pair.from == kEveryone ? "*" : lattice.nameOf(pair.from),
                                   pair.to == kEveryone ? "public" : lattice.nameOf(pair.to));
    }
    result_.refusals.push_back(std::move(refusal));
    return static_cast<std::uint32_t>(result_.refusals.size() - 1);
  }

  // The result.

  /// For a thread that the run has left behind.
  void abandon(Thread& thread) {
    if (thread.transaction) thread.transaction->takeBack();
    std::uint32_t wait = kNone;
    if (thread.sleepsIn && result_.status != RunStatus::MemoryLimit) {
      wait = static_cast<std::uint32_t>(result_.waits.size());
      result_.waits.push_back(naming_.wait(thread));
    }
    roster_.end(thread, ThreadStatus::Running, wait);
    thread.stack = std::vector<Value>();
  }

  RunResult conclude() {
    // The thread that evaluates the vars is not on the roster, and no other has started by then.
    if (!roster_.isEmpty()) scheduler_.forEach([this](Thread& thread) { abandon(thread); });
    roster_.report(naming_, result_);
    result_.steps = meter_.steps();
    result_.extraWork = meter_.extraWork();
    result_.maxMemory = options_.maxMemory;
    result_.peakMemory = heap_.peak();
    std::size_t budget =
        result_.status == RunStatus::MemoryLimit ? kSmallStoreBudget : kStoreBudget;
    for (std::size_t var = 0; var < program_.vars.size(); ++var) {
      const Value& content = bytecode_.cellOfVar(var).slots()[0];
      result_.store.push_back({program_.vars[var].name, copyOut(program_, content, budget)});
    }
    return std::move(result_);
  }

  const Workspace& workspace_;
  const RunOptions& options_;
  Heap heap_;
  std::unique_ptr<Annotations> annotations_;
  ir::Program program_;
  Bytecode bytecode_;
  WorkMeter meter_;
  Naming naming_;
  Tracer tracer_;
  Admission admission_;
  World world_;
  Scheduler scheduler_;
  Memory memory_;
  Roster roster_;
  std::vector<std::uint64_t> descendants_;  ///< Of each declared thread, so far.
  std::map<std::pair<ir::NodeId, PolicyId>, std::uint32_t> refusals_;
  std::vector<char> reserve_;
  RunResult result_;
};

}  // namespace

RunResult run(const Workspace& workspace, FileId root, const RunOptions& options) {
  return Machine(workspace, root, options).run();
}

}  // namespace dsec::runtime
