// The machine gives threads their turns, and does for them what the interpreter cannot: it starts
// threads, grows stacks and collects garbage.

#include <algorithm>
#include <limits>
#include <map>
#include <memory>
#include <new>
#include <optional>
#include <utility>

#include "core/ir/lower.h"
#include "core/runtime/admission.h"
#include "core/runtime/interpreter.h"
#include "core/runtime/linker.h"
#include "core/runtime/roster.h"
#include "core/runtime/run.h"
#include "core/runtime/scheduler.h"
#include "core/runtime/tracer.h"
#include "core/runtime/transfer.h"

namespace dsec::runtime {
namespace {

constexpr std::uint64_t kStepsBetweenPolls = 4096;
/// In the units of `copyOut`. The small one is for a store that has filled the memory.
constexpr std::size_t kStoreBudget = 4'000'000;
constexpr std::size_t kSmallStoreBudget = 1000;
/// Set aside for the result, in case the system refuses memory before the limit does.
constexpr std::size_t kReserveBytes = std::size_t{64} << 20U;

std::size_t footprintOf(const Thread& thread) {
  return sizeof(Thread) + thread.stack.size() * sizeof(Value);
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
        program_(ir::lower(workspace, root, {annotations_.get(), options.thread})),
        bytecode_(compile(program_, {.tracksPolicy = bool{options.trace}}, heap_)),
        naming_(workspace, root, program_),
        tracer_(program_, naming_, options.trace),
        admission_(workspace, program_, bytecode_, options.mechanism, annotations_.get(), heap_),
        world_{program_,
               bytecode_,
               heap_,
               workspace.lattice(),
               annotations_.get(),
               options.trace ? &tracer_ : nullptr},
        scheduler_(options.seed),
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
      result_.status = takeTurns();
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
    Thread thread = create(closureOf(value));
    resume(thread, std::numeric_limits<std::uint64_t>::max());
    heap_.refund(footprintOf(thread));
    return resultOf(thread);
  }

  void startDeclaredThreads() {
    for (std::uint32_t index = 0; index < program_.threads.size(); ++index) {
      const ir::Program::Thread& start = program_.threads[index];
      Thread thread =
          enrol(closureOf(bytecode_.threadBodies[index]), start.domain, {.ancestor = index});
      const Admission::Decision decision =
          admission_.judgeStart(start, world_.allows[start.domain]);
      if (decision.isAdmitted) {
        scheduler_.add(std::move(thread));
      } else {
        const DeclRef decl = start.decl;
        const Location name = workspace_.locate(decl, workspace_.decl(decl).names[0]);
        block(thread, addRefusal({.location = name, .atStart = true}, start.domain, decision));
      }
    }
  }

  RunStatus takeTurns() {
    while (!scheduler_.isEmpty()) {
      if (world_.steps >= options_.maxSteps) return RunStatus::StepLimit;
      if (world_.steps >= nextPoll_) {
        if (options_.stop && options_.stop()) return RunStatus::Interrupted;
        nextPoll_ = world_.steps + kStepsBetweenPolls;
      }
      takeTurn(scheduler_.next());
    }
    return result_.refusals.empty() ? RunStatus::Finished : RunStatus::Blocked;
  }

  void takeTurn(Scheduler::Turn turn) {
    Thread& thread = turn.thread;
    const std::uint64_t before = world_.steps;
    world_.wrote = false;
    const Pause pause = resume(thread, before + std::min(turn.steps, options_.maxSteps - before));
    if (pause == Pause::Finished) return retire(thread, ThreadStatus::Finished);
    if (pause == Pause::Spawn && !migrate(thread)) return;
    const bool wasActive = world_.wrote || pause == Pause::Spawn;
    thread.quietSteps = wasActive ? 0 : thread.quietSteps + (world_.steps - before);
    scheduler_.add(std::move(thread));
  }

  /// Makes room for the thread as it asks, so that memory has no bearing on the schedule.
  Pause resume(Thread& thread, std::uint64_t deadline) {
    for (;;) {
      switch (const Pause pause = advance(world_, thread, deadline)) {
        case Pause::HeapFull: collect(thread); break;
        case Pause::StackFull: growStack(thread); break;
        case Pause::StringTooLong: throw std::bad_alloc();
        default: return pause;
      }
    }
  }

  /// Carries out the Spawn at which `parent` stands. False if that blocks it.
  bool migrate(Thread& parent) {
    const Instruction& spawn = bytecode_.instructions[parent.pc++];
    const Value body = parent.stack[parent.base + spawn.a];
    const DomainId destination = program_[spawn.c].target;
    const Admission::Decision decision =
        admission_.judgeMigration(program_[spawn.c], *body.object, world_.allows[destination]);
    // Inference can take far longer than any other step.
    if (options_.mechanism == Mechanism::Dynamic) nextPoll_ = 0;
    if (!decision.isAdmitted) {
      const auto [known, isNew] = refusals_.try_emplace({spawn.c, decision.lacking});
      if (isNew) {
        known->second = addRefusal({.location = naming_.place(spawn.c)}, destination, decision);
      }
      block(parent, known->second);
      return false;
    }
    const ThreadName name{parent.name.ancestor, ++descendants_[parent.name.ancestor]};
    if (options_.trace) tracer_.migration(world_.steps, parent, spawn.c, name);
    scheduler_.add(enrol(body, destination, name));
    return true;
  }

  // The life of a thread.

  Value closureOf(FunctionId function) {
    return heap_.make(Object::Kind::Closure, {}, function, Annotations::kRoot);
  }

  Thread create(Value closure) {
    Thread thread = threadFor(bytecode_, closure);
    heap_.charge(footprintOf(thread));
    return thread;
  }

  Thread enrol(Value closure, DomainId domain, ThreadName name) {
    Thread thread = create(closure);
    thread.domain = domain;
    thread.name = name;
    roster_.start(thread);
    return thread;
  }

  void retire(const Thread& thread, ThreadStatus status, std::uint32_t refusal = kNone) {
    heap_.refund(footprintOf(thread));
    roster_.end(thread, status, refusal);
  }

  void block(const Thread& thread, std::uint32_t refusal) {
    if (options_.trace) tracer_.refusal(world_.steps, thread, result_.refusals[refusal]);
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

  // Memory.

  void growStack(Thread& thread) {
    const std::size_t size = std::max(world_.stackNeeded, 2 * thread.stack.size());
    if (!heap_.hasRoomFor(size * sizeof(Value))) collect(thread);
    if (!heap_.hasRoomFor(size * sizeof(Value)) || size >= kNone) throw std::bad_alloc();
    resizeStack(thread, size);
  }

  void resizeStack(Thread& thread, std::size_t size) {
    std::vector<Value> stack(size);
    std::copy_n(thread.stack.begin(), std::min(size, thread.stack.size()), stack.begin());
    heap_.charge(size * sizeof(Value));
    heap_.refund(thread.stack.size() * sizeof(Value));
    thread.stack = std::move(stack);
  }

  void collect(Thread& running) {
    admission_.forgetObjects();
    heap_.mark(bytecode_.constants);
    for (const std::optional<Value>& def : world_.defs) {
      if (def) heap_.mark({&*def, 1});
    }
    markStack(running);
    scheduler_.forEach([this](Thread& thread) { markStack(thread); });
    if (!heap_.sweep()) throw std::bad_alloc();
  }

  void markStack(Thread& thread) {
    const std::size_t inUse = thread.base + bytecode_.registersInUse[thread.pc];
    // No call that is under way has registers beyond this.
    const std::size_t mayUse = std::size_t{thread.base} + bytecode_.maxRegisterCount;
    if (thread.stack.size() > 4 * mayUse) resizeStack(thread, 2 * mayUse);
    const std::span<Value> stack(thread.stack);
    heap_.mark(stack.first(inUse));
    // A register may count as in use before it is written, so none may keep a stale pointer.
    const std::span<Value> unused = stack.subspan(inUse);
    std::fill(unused.begin(), unused.end(), Value{});
  }

  RunResult conclude() {
    scheduler_.forEach([this](Thread& thread) {
      roster_.end(thread, ThreadStatus::Running);
      thread.stack = std::vector<Value>();
    });
    roster_.report(naming_, result_);
    result_.steps = std::min(world_.steps, options_.maxSteps);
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
  Naming naming_;
  Tracer tracer_;
  Admission admission_;
  World world_;
  Scheduler scheduler_;
  Roster roster_;
  std::vector<std::uint64_t> descendants_;  ///< Of each declared thread, so far.
  std::map<std::pair<ir::NodeId, PolicyId>, std::uint32_t> refusals_;
  std::uint64_t nextPoll_ = 0;
  std::vector<char> reserve_;
  RunResult result_;
};

}  // namespace

RunResult run(const Workspace& workspace, FileId root, const RunOptions& options) {
  return Machine(workspace, root, options).run();
}

}  // namespace dsec::runtime
