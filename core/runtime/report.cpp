#include "core/runtime/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "core/text/columns.h"
#include "core/text/phrases.h"
#include "core/text/printable.h"

namespace dsec::runtime {
namespace {

constexpr std::uint32_t kLongestValueShown = 2000;
constexpr std::size_t kThreadsShown = 20;

std::string placeOf(const Location& location, const FileNamer& fileName) {
  return fmt::format("{}:{}", printable(fileName(location.file)), location.range.start.line + 1);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string storeSection(const RunResult& result, const OptionNames& options) {
  std::string text = result.store.empty() ? "" : "store\n";
  for (const VarResult& var : result.store) {
    std::string value = show(var.value);
    if (value.size() > kLongestValueShown) {
      value.resize(columnToBytes(value, kLongestValueShown, ColumnUnit::Utf8));
      value += "...";
      if (!options.wholeValues.empty())
        value += fmt::format(" (`{}` has more)", options.wholeValues);
    }
    text += fmt::format("  {} = {}\n", var.name, value);
  }
  return text;
}

std::string threadSection(const RunResult& result, const FileNamer& fileName) {
  std::vector<const ThreadResult*> shown;
  shown.reserve(result.threads.size());
  for (const ThreadResult& thread : result.threads) shown.push_back(&thread);
  if (shown.size() > kThreadsShown) {
    // Of many, those that explain how the run ended: the blocked, then the running.
    for (const ThreadStatus status : {ThreadStatus::Running, ThreadStatus::Blocked}) {
      std::stable_partition(shown.begin(), shown.end(),
                            [&](const ThreadResult* thread) { return thread->status == status; });
    }
    shown.resize(kThreadsShown);
  }
  std::string text = shown.empty() ? "" : "threads\n";
  for (const ThreadResult* thread : shown) {
    text += fmt::format("  {} at {}: {}\n", thread->name, thread->domain,
                        thread->wait == kNone ? nameOf(thread->status) : "waiting");
    const auto explain = [&](const auto& reason) {
      text += fmt::format("    {}: {}\n", placeOf(reason.location, fileName), describe(reason));
    };
    if (thread->refusal != kNone) explain(result.refusals[thread->refusal]);
    if (thread->wait != kNone) explain(result.waits[thread->wait]);
  }
  const std::uint64_t others = result.threads.size() - shown.size() + result.unlistedThreads;
  if (others > 0) text += fmt::format("  and {} more\n", others);
  return text;
}

std::string stepLimitOf(const RunResult& result, const OptionNames& options) {
  const std::string steps = counted(result.steps, "step");
  if (result.isDeadlock) {
    return fmt::format("step-limit: deadlock after {}; every thread that is left waits", steps);
  }
  const std::string extra =
      result.extraWork == 0
          ? ""
          : fmt::format(", and the work of {} more in `atomic` or comparisons", result.extraWork);
  const std::string advice =
      options.maxSteps.empty() ? "" : fmt::format("; `{}` allows more", options.maxSteps);
  return fmt::format("step-limit: still running after {}{}{}", steps, extra, advice);
}

std::string memoryLimitOf(const RunResult& result, const OptionNames& options) {
  const std::size_t mebibytes = result.maxMemory >> 20U;
  const std::string advice =
      options.maxMemory.empty()
          ? fmt::format(" (the limit is {} MiB)", mebibytes)
          : fmt::format(", or allow more than {} MiB with `{}`", mebibytes, options.maxMemory);
  return fmt::format(
      "memory-limit: out of memory after {}; look for recursion, data or spawning without end{}",
      counted(result.steps, "step"), advice);
}

std::string endingOf(const RunResult& result, const OptionNames& options) {
  const std::string steps = counted(result.steps, "step");
  switch (result.status) {
    case RunStatus::Finished:
      if (result.threads.empty())
        return "finished: the program declares no `thread`, so nothing ran";
      return fmt::format("finished in {}", steps);
    case RunStatus::Blocked:
      return fmt::format("blocked after {}: a domain refused code, and no thread can go on", steps);
    case RunStatus::StepLimit: return stepLimitOf(result, options);
    case RunStatus::MemoryLimit: return memoryLimitOf(result, options);
    case RunStatus::Interrupted: break;
  }
  return fmt::format("interrupted after {}", steps);
}

std::string actionOf(const TraceEvent& event) {
  const std::string& subject = event.subject;
  const std::string& outcome = event.outcome;
  switch (event.kind) {
    case TraceEvent::Kind::Read: return fmt::format("read {} = {}", subject, outcome);
    case TraceEvent::Kind::Write: return fmt::format("write {} := {}", subject, outcome);
    case TraceEvent::Kind::Create: return fmt::format("create {} := {}", subject, outcome);
    case TraceEvent::Kind::Test: return fmt::format("test allowed {}: {}", subject, outcome);
    case TraceEvent::Kind::Migration: return fmt::format("spawn {} at {}", outcome, subject);
    case TraceEvent::Kind::Refusal: break;
  }
  return fmt::format("refused by {}{}{}", subject, outcome.empty() ? "" : ", which lacks ",
                     outcome);
}

}  // namespace

std::string renderResult(const RunResult& result, const FileNamer& fileName,
                         const OptionNames& options) {
  return storeSection(result, options) + threadSection(result, fileName) +
         endingOf(result, options) + "\n";
}

std::string renderEvent(const TraceEvent& event, const FileNamer& fileName) {
  const std::string actor =
      fmt::format("{} at {} under {}", event.thread, event.domain, event.inForce);
  return fmt::format("{:>4}  {:<36}  {:<32}  {}\n", event.step, actor, actionOf(event),
                     placeOf(event.location, fileName));
}

std::string showLacking(const Refusal& refusal) {
  std::string pairs;
  for (const auto& [from, to] : refusal.lacking) {
    if (from == "*") return "all";
    pairs += fmt::format("{}{} < {}", pairs.empty() ? "" : ", ", from, to);
  }
  return pairs.empty() ? "" : "{" + pairs + "}";
}

std::string describe(const Wait& wait) {
  if (wait.cells.empty()) return "this loop reads no cell, so nothing can end it";
  std::vector<std::string> cells;
  cells.reserve(wait.cells.size());
  for (const std::string& cell : wait.cells) cells.push_back(ticked(cell));
  return fmt::format("waits for {} to change", listed(cells, "or"));
}

std::string describe(const Refusal& refusal) {
  const std::string refused = fmt::format("`{}` refused {}", refusal.domain,
                                          refusal.atStart ? "to start this thread" : "this spawn");
  if (refusal.lacking.empty()) return refused + ": its effect is too large to infer";
  return fmt::format("{}: it allows {} and lacks {}", refused, refusal.allows,
                     showLacking(refusal));
}

}  // namespace dsec::runtime
