#pragma once

// One leak, followed from its read to its write. explain_leak.cpp gives it a title, leak_path.cpp
// its related locations, and leak_help.cpp its help.

#include <string>

#include "core/diagnostics/explainer.h"

namespace dsec {

struct TracedLeak {
  /// Why a `flow` that would permit the leak is not in force at the read.
  enum class Miss : std::uint8_t { ReadOutside, ReadInSpawn, ReadInFunction };

  TracedLeak(const Explainer& explainer, const Finding& finding);

  [[nodiscard]] bool isIntoSpawn() const { return sink.startsWith(Step::Kind::Spawn); }
  /// A function whose type has `position L`, called in a thread that is more secret than L.
  [[nodiscard]] bool isOfHiddenCaller() const;
  [[nodiscard]] Demand rule() const { return guard == nullptr ? Demand::None : guard->demand; }

  const Story& source;
  const Story& sink;
  const ExprId mark;
  const Moment* const guard;  ///< The construct that compares the read with the write, if known.
  const Moment* const wait;   ///< The test whose time depends on the read, if there is one.
  Problem::Leak facts;
  Miss miss = Miss::ReadOutside;  ///< Of `facts.idleFlow`.
  bool isIdleFlowNeeded = false;  ///< It releases another read where it stands.
  /// The read, or the outermost call that leads to it, that a `flow` in this declaration could
  /// cover; or kNone.
  ExprId releasable = kNone;
  LevelId readers = kPublic;  ///< Who may know the secret, under the policy of its read.
  std::string secret;
  std::string target;
};

/// Where the error goes: the write, or the call that leads to it.
ExprId markOfLeak(const Explainer& explainer, const Finding& finding);

void relatePathOf(const Explainer& explainer, const TracedLeak& leak, Diagnostic& words);
std::string helpFor(const Explainer& explainer, const TracedLeak& leak);

}  // namespace dsec
