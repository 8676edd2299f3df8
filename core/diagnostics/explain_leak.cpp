// What a leak's message says first: what leaks where, and in which way.

#include <fmt/format.h>

#include <algorithm>

#include "core/diagnostics/leak.h"
#include "core/diagnostics/wording.h"

namespace dsec {
namespace {

/// How the secret gets at the write under one rule.
struct Mechanics {
  const char* circumstance;  ///< Completes "happens" or "writes"; the whole, for a direct leak.
  const char* reason;
};

Mechanics mechanicsOf(Demand rule) {
  constexpr const char* kTested = "whether the write happens tells how the test came out";
  constexpr const char* kDelayed =
      "the write comes after code whose running time depends on the secret, so whether and when "
      "it happens tells something";
  switch (rule) {
    case Demand::AssignCell:
      return {"which cell is written depends on it", "the cell that changes gives the secret away"};
    case Demand::AssignContent:
    case Demand::RefContent:
      return {"the value written depends on it", "what is stored is computed from the secret"};
    case Demand::IfCondition: return {"only on this branch", kTested};
    case Demand::MatchSubject: return {"only in this arm", kTested};
    case Demand::WhileCondition: return {"only while the loop goes on", kTested};
    case Demand::ApplyFunction:
      return {"in a function that the secret chooses",
              "what the call writes tells which function was chosen"};
    case Demand::BoundArgument:
      return {"in a function that is given the secret",
              "only the function's written type is known, so each write that the type permits "
              "counts as depending on the argument"};
    case Demand::BoundClosure:
      return {"in a function that holds the secret",
              "only the function's written type is known, so each write that the type permits "
              "counts as depending on all that the function captured"};
    case Demand::AllowedPosition:
      return {"only on one answer of `allowed`",
              "the answer of `allowed` tells where the thread is, and its position is secret"};
    case Demand::SpawnCode:
      return {"with code that the secret chooses",
              "the destination may inspect the functions that it is sent, and refuse them"};
    case Demand::WhileBody: return {"again only after a round that the secret can delay", kDelayed};
    case Demand::AssignOrder:
    case Demand::WriteOrder:
    case Demand::SequenceOrder:
    case Demand::OperandOrder:
    case Demand::LetOrder:
    case Demand::TestOrder:
    case Demand::ApplyOrder:
    case Demand::CallOrder: return {"only after code that the secret can delay", kDelayed};
    // No path ends at one of these. None stands for a path that is too long to follow.
    case Demand::None:
    case Demand::ReadCell:
    case Demand::TestResult:
    case Demand::TestTime:
    case Demand::AtomicEnds:
    case Demand::SpawnLevel:
    case Demand::SpawnBody:
    case Demand::BoundPosition: break;
  }
  return {"in a way that depends on it", "the write depends on the secret"};
}

std::string learnersOf(const Explainer& explainer, const TracedLeak& leak) {
  return showReaders(explainer.lattice(),
                     explainer.lattice().newReaders(leak.readers, leak.facts.written));
}

std::string titleOf(const TracedLeak& leak) {
  std::string title = fmt::format("{} leaks {} {}", leak.secret,
                                  leak.isIntoSpawn() ? "through" : "into", leak.target);
  if (leak.facts.idleFlow.expr == kNone) return title;
  switch (leak.miss) {
    case TracedLeak::Miss::ReadInSpawn: return title + ": a `flow` does not reach into a `spawn`";
    case TracedLeak::Miss::ReadInFunction:
      return title + ": the `flow` is around the `fun`, and not around its call";
    case TracedLeak::Miss::ReadOutside: break;
  }
  return title + ": it is read outside the `flow`";
}

std::string deedOf(const Explainer& explainer, const TracedLeak& leak) {
  const Place marked{explainer.ref, leak.mark};
  const bool marksTheWrite = !leak.sink.startsWithCall() && leak.sink.start() == marked;
  const bool isStored = leak.guard != nullptr && kindOf(leak.rule()) == LeakKind::Direct;
  const std::string verb = leak.isIntoSpawn() ? "spawns" : "writes";
  const char* circumstance = mechanicsOf(leak.rule()).circumstance;
  if (marksTheWrite) return isStored ? circumstance : fmt::format("happens {}", circumstance);
  if (leak.rule() == Demand::ApplyFunction) return "calls a function that the secret chooses";
  if (leak.rule() == Demand::SpawnCode) return "sends a function that the secret chooses";
  if (leak.rule() == Demand::AssignCell) return "writes a cell that the secret chooses";
  if (isStored) return "writes what depends on " + leak.secret;
  const bool isTestedElsewhere = leak.guard != nullptr && leak.guard->decl != explainer.ref &&
                                 leak.facts.kind != LeakKind::Termination;
  return verb + " " + (isTestedElsewhere ? "depending on " + leak.secret : circumstance);
}

std::string audienceOf(const Explainer& explainer, const TracedLeak& leak) {
  const std::string learners = learnersOf(explainer, leak);
  if (leak.isIntoSpawn()) return learners + " can see the new thread";
  return fmt::format("{} can read {}", learners,
                     leak.facts.writtenVar ? leak.target : "what is written");
}

void describeLeak(const Explainer& explainer, const TracedLeak& leak, Diagnostic& words) {
  words.title = titleOf(leak);
  words.label = deedOf(explainer, leak) + ", and " + audienceOf(explainer, leak);
  const bool isOfStart = leak.facts.kind == LeakKind::Migration && leak.rule() != Demand::SpawnCode;
  words.notes.push_back(fmt::format(
      "{} leak: {}", nameOf(leak.facts.kind),
      isOfStart ? "whether, when and where a thread starts is visible at the thread's level"
                : mechanicsOf(leak.rule()).reason));
  words.help = helpFor(explainer, leak);
  relatePathOf(explainer, leak, words);
}

void describeHiddenCaller(const Explainer& explainer, const TracedLeak& leak, Diagnostic& words) {
  const std::string bound = explainer.levelText(leak.facts.written);
  const std::string position = explainer.levelText(leak.facts.read);
  words.title = "the thread's position leaks through a function that may use `allowed`";
  words.label = fmt::format("its type says {}, but this thread's level is {}",
                            ticked("position " + bound), ticked(position));
  words.notes.push_back(fmt::format(
      "position leak: the function may tell {} what `allowed` answers, and so where the thread is",
      learnersOf(explainer, leak)));
  words.help = fmt::format("call it in a thread whose level flows to {}, or write {} in its type",
                           ticked(bound), ticked("position " + position));
  explainer.relateCalls(words, leak.source, "leads to the function", RelatedRole::Passage);
}

/// A write may leak in several ways at once. The lowest rank is the most tangible, and is told.
int rankOf(const Explainer& explainer, const Finding& finding) {
  if (finding.item.isDirect) return 0;
  if (finding.item.isTiming) return 2;
  const Moment* guard = explainer.tell(finding.trails.source).find(Step::Kind::Guard);
  return guard != nullptr && kindOf(guard->demand) == LeakKind::Direct ? 0 : 1;
}

}  // namespace

Problem explainLeak(const Explainer& explainer, std::span<const Finding* const> findings) {
  const Finding* told =
      *std::min_element(findings.begin(), findings.end(), [&](const auto* left, const auto* right) {
        return rankOf(explainer, *left) < rankOf(explainer, *right);
      });
  const TracedLeak leak(explainer, *told);
  Diagnostic words{.code = DiagnosticCode::IllegalFlow, .location = explainer.mark(leak.mark)};
  words.leak = leak.facts.kind;
  if (leak.isOfHiddenCaller()) {
    describeHiddenCaller(explainer, leak, words);
  } else {
    describeLeak(explainer, leak, words);
  }
  return {std::move(words), explainer.ref, leak.facts};
}

}  // namespace dsec
