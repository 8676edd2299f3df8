#pragma once

// Runs a program: every domain in one process, over one store. Results are plain values that
// outlive the workspace; only their locations refer to it.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/check_rules.h"
#include "core/runtime/datum.h"

namespace dsec::runtime {

inline constexpr std::uint64_t kDefaultMaxSteps = 100'000'000;
inline constexpr std::size_t kDefaultMaxMemory = std::size_t{1} << 30U;
/// Past this many threads, a result lists only those that did not finish, and as many at most.
inline constexpr std::size_t kMaxListedThreads = 250'000;

struct TraceEvent {
  enum class Kind : std::uint8_t { Read, Write, Create, Test, Migration, Refusal };

  Kind kind = Kind::Read;
  std::uint64_t step = 0;
  std::string thread;
  std::string domain;
  std::string inForce;  ///< The policy, in source syntax.
  Location location;
  /// A cell, the policy that is tested, or the destination.
  std::string subject;
  /// The cell's value (shortened), the test's answer, the new thread, or the lacking pairs.
  std::string outcome;
};

struct RunOptions {
  Mechanism mechanism = Mechanism::Static;
  std::uint64_t seed = 0;
  std::uint64_t maxSteps = kDefaultMaxSteps;
  std::size_t maxMemory = kDefaultMaxMemory;  ///< In bytes.
  std::optional<Symbol> thread;               ///< Starts this one alone, instead of all.
  std::map<Symbol, Datum> initial;            ///< Each must be a literal of its var's type.
  std::map<Symbol, PolicyId> allows;          ///< For domains that are declared without `allows`.
  std::function<void(const TraceEvent&)> trace;
  StopRequested stop;
};

enum class RunStatus : std::uint8_t { Finished, Blocked, StepLimit, MemoryLimit, Interrupted };
enum class ThreadStatus : std::uint8_t { Finished, Blocked, Running };

/// Why a thread is blocked.
struct Refusal {
  Location location;  ///< The head of the `spawn`, or the name of a thread that never started.
  bool atStart = false;
  std::string domain;
  std::string allows;  ///< In source syntax.
  /// As `{from, to}`. Empty if the effect was too large to infer.
  std::vector<std::pair<std::string, std::string>> lacking;
};

/// What a sleeping thread waits for.
struct Wait {
  Location location;               ///< Its loop, or its call of the library.
  std::vector<std::string> cells;  ///< A change to any of them would wake it. There may be none.
};

struct ThreadResult {
  /// The threads that descend from `main` are `main#1`, `main#2` and so on, as they start.
  std::string name;
  std::string domain;
  ThreadStatus status = ThreadStatus::Running;
  std::uint32_t refusal = kNone;  ///< If blocked: in `RunResult::refusals`.
  std::uint32_t wait = kNone;     ///< If running, but asleep: in `RunResult::waits`.
};

struct VarResult {
  /// Where two files of the program declare one name, the farther one is `file.dsec:name`.
  std::string name;
  Datum value;
};

struct RunResult {
  RunStatus status = RunStatus::Finished;
  bool isDeadlock = false;  ///< With StepLimit: all the threads that are left sleep.
  std::uint64_t steps = 0;
  /// What else counted towards the limit on steps: comparing large values, and all in an `atomic`.
  std::uint64_t extraWork = 0;
  std::size_t maxMemory = 0;  ///< The limit that applied.
  std::size_t peakMemory = 0;
  std::vector<VarResult> store;       ///< In source order, imported files first.
  std::vector<ThreadResult> threads;  ///< In the order of their start.
  std::uint64_t unlistedThreads = 0;
  std::vector<Refusal> refusals;  ///< Distinct ones.
  std::vector<Wait> waits;
};

/// Whether a program with this error can still be run unchecked.
bool isSecurityError(DiagnosticCode code);

/// The errors, in all of the program of `root`, that keep it from running. With `unchecked`, those
/// of the security rules do not. The workspace must be up to date for `root`.
std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, const RulesOf& rulesOf,
                                  bool unchecked);
/// With one mechanism for all files, and timing leaks as errors.
std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, Mechanism mechanism,
                                  bool unchecked);

/// The program must have no `obstacles`, at least when unchecked.
RunResult run(const Workspace& workspace, FileId root, const RunOptions& options);

/// As in the JSON: "step-limit", "blocked", "read".
std::string_view nameOf(RunStatus status);
std::string_view nameOf(ThreadStatus status);
std::string_view nameOf(TraceEvent::Kind kind);

}  // namespace dsec::runtime
