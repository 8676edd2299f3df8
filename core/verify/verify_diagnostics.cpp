#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "core/verify/claims.h"
#include "core/verify/inquiry.h"
#include "core/verify/search/focused_search.h"
#include "core/verify/search/leak_search.h"
#include "core/verify/search/starts.h"
#include "core/verify/search/thread_graph.h"
#include "core/verify/witness/story.h"

namespace dsec::verify {
namespace {

bool isPartOf(const Model& model, DeclRef decl) {
  return std::any_of(model.code.nodes.begin(), model.code.nodes.end(),
                     [&](const ir::Node& node) { return node.decl == decl; });
}

/// A focused search leaves the other threads alone, so it has to be told what they store.
void learnStoredFunctions(Explorer& explorer, std::size_t maxStates) {
  constexpr std::size_t kMostStates = 1'000;
  Model& model = explorer.model;
  if (!model.cellTypes.mayAnyCellHoldFunction()) return;
  std::vector<Term> threads;
  for (const Starts& starts : possibleStarts(model, Property::NonDisclosure)) {
    for (const DomainId domain : starts.domains) {
      threads.push_back(model.stepper.start(*starts.thread, domain));
    }
  }
  const ThreadGraph graph(explorer, threads, std::min(maxStates, kMostStates));
  explorer.gaps = {};
}

/// Decides whether one diagnostic is real.
class DiagnosticInquiry : public Inquiry {
 public:
  /// `isSecure` is kept from one diagnostic of the program to the next.
  DiagnosticInquiry(Model& explored, const Options& options, Property property,
                    const Problem& problem, std::optional<bool>& isSecure)
      : Inquiry(explored, options, property), problem_(problem), isSecure_(isSecure) {
    const Location& location = problem.diagnostic.location;
    result.subject = {problem.diagnostic, model.workspace.path(location.file),
                      location.range.start.line + 1, columnOf(model.workspace, location)};
  }

  void decide() {
    const auto* leak = std::get_if<Problem::Leak>(&problem_.facts);
    const auto* missing = std::get_if<Problem::MissingFlow>(&problem_.facts);
    const auto* unconfined = std::get_if<Problem::Unconfined>(&problem_.facts);
    if (leak == nullptr && missing == nullptr && unconfined == nullptr) {
      result.notes.emplace_back("This names no read and write to watch. Verify the whole program.");
    } else if (!isPartOf(model, problem_.decl)) {
      refute(fmt::format("No thread of this program uses `{}`. The error stands for any that will.",
                         model.workspace.decl(problem_.decl).name()));
    } else if (unconfined != nullptr) {
      decideFlow(claimOf(model, problem_, *unconfined));
    } else {
      decideLeak(leak ? claimOf(model, problem_, *leak) : claimOf(model, problem_, *missing));
    }
  }

 private:
  void decideLeak(LeakClaim claim) {
    const auto searchUpTo = [&](StepFilter& write) -> Search {
      return [&, watched = &write](Explorer& explorer, std::size_t maxStates) {
        const std::optional<Leak> leak = search(
            explorer, {claim.read, *watched, claim.isAboutPosition, claim.observer}, maxStates);
        return leak && adopt(explorer, *leak);
      };
    };
    Outcome outcome = Outcome::Undecided;
    if (claim.writeOfSameCell) outcome = attemptBriefly(searchUpTo(claim.write), claim.read.node());
    if (outcome != Outcome::Found) {
      StepFilter& write = claim.writeOfSameCell ? *claim.writeOfSameCell : claim.write;
      outcome = attempt(searchUpTo(write), claim.read.node());
    }
    if (outcome == Outcome::Found && !isCoveredByOtherThreads()) {
      result.verdict = Verdict::Confirmed;
      return;
    }
    const std::string otherSource = outcome == Outcome::Found ? "" : otherSourceOf(claim);
    if (outcome == Outcome::Found || (!otherSource.empty() && isCoveredByOtherThreads())) {
      refute("Where one thread differs in two runs, another covers for it: non-disclosure holds.");
    } else if (!otherSource.empty()) {
      leaveUndecided(fmt::format(
          "No runs were found that part at this read and differ at this write. But the error is "
          "real: {}, leaks at the same place.",
          otherSource));
    } else if (outcome == Outcome::Undecided) {
      leaveUndecided(
          fmt::format("No leak from this read to this write was found in {} states.", states()));
    } else {
      refute(isWriteReached_ ? "No two runs that part at this read differ at this write."
                             : "No run gets from this read to this write.");
    }
  }

  /// Tries each observer who can see a write that the question is about.
  std::optional<Leak> search(Explorer& explorer, LeakQuestion question, std::size_t maxStates) {
    learnStoredFunctions(explorer, maxStates);
    mayBeCovered_ = false;
    std::vector<LevelId> observers = {question.observer};
    for (std::size_t next = 0; next < observers.size(); ++next) {
      question.observer = observers[next];
      FocusedResult found = searchForOneLeak(explorer, question, maxStates / observers.size());
      mayBeCovered_ = explorer.gaps.sampledCells.empty();
      if (found.leak) return std::move(found.leak);
      isWriteReached_ |= !found.levelsWritten.empty();
      for (const LevelId level : found.levelsWritten) {
        if (std::count(observers.begin(), observers.end(), level) == 0) observers.push_back(level);
      }
    }
    return std::nullopt;
  }

  /// Empty if nothing else is found to leak at the diagnostic's place.
  std::string otherSourceOf(LeakClaim& claim) {
    std::string source;
    const LeakQuestion question{claim.anyRead, claim.anyWriteThere, true, claim.observer};
    attemptBriefly(
        [&](Explorer& explorer, std::size_t maxStates) {
          const std::optional<Leak> leak = search(explorer, question, maxStates);
          const auto replayed = leak ? replay(model, Property::NonDisclosure, *leak) : std::nullopt;
          if (replayed) source = sourceOf(model, *replayed);
          return replayed.has_value();
        },
        claim.write.node());
    return source;
  }

  /// The focused search holds each thread against its own twin. The property also lets another
  /// thread answer, as when a child makes in one run the write that its parent makes in the other.
  bool isCoveredByOtherThreads() {
    if (!mayBeCovered_) return false;
    if (!isSecure_) {
      isSecure_ =
          attemptBriefly([](Explorer& explorer, std::size_t maxStates) {
            return searchForLeak(explorer, Property::NonDisclosure, maxStates).leak.has_value();
          }) == Outcome::NoneExists;
    }
    return *isSecure_;
  }

  void decideFlow(FlowClaim claim) {
    const Outcome outcome = attempt(
        [&](Explorer& explorer, std::size_t maxStates) {
          learnStoredFunctions(explorer, maxStates);
          const auto run = searchForOneFlow(explorer, claim.flow, maxStates);
          return run && adopt(explorer, *run);
        },
        claim.flow.node());
    if (outcome == Outcome::Found) {
      result.verdict = Verdict::Confirmed;
      return;
    }
    attemptBriefly([&](Explorer& explorer, std::size_t maxStates) {
      learnStoredFunctions(explorer, maxStates);
      const auto run = searchForOneFlow(explorer, claim.anyFlowThere, maxStates);
      return run && adopt(explorer, *run);
    });
    if (result.witness) {
      leaveUndecided(
          "No run was found that reaches this `flow` at this domain. But the error is real: " +
          result.witness->summary);
    } else if (outcome == Outcome::Undecided) {
      leaveUndecided(fmt::format("No run to this `flow` was found in {} states.", states()));
    } else {
      refute("No run reaches this `flow` at a domain that does not allow it.");
    }
  }

  void refute(std::string reason) {
    result.verdict = Verdict::Refuted;
    result.witness.reset();
    result.notes = {std::move(reason)};
  }

  void leaveUndecided(std::string firstNote) {
    result.witness.reset();
    result.notes.insert(result.notes.begin(), std::move(firstNote));
  }

  const Problem& problem_;
  std::optional<bool>& isSecure_;
  bool isWriteReached_ = false;
  /// False once a cell's values cannot be listed, since the property can then not be proved.
  bool mayBeCovered_ = false;
};

}  // namespace

Report verifyDiagnostics(const Workspace& workspace, FileId root, std::span<const Problem> problems,
                         const Options& options) {
  const Preparation preparation = prepare(workspace, root, options);
  Report report{.refusal = preparation.refusal};
  if (!report.refusal.empty()) return report;
  std::optional<bool> isSecure;
  for (const Problem& problem : problems) {
    const DiagnosticCode code = problem.diagnostic.code;
    if (std::none_of(options.properties.begin(), options.properties.end(),
                     [&](Property property) { return bearsOn(code, property); })) {
      continue;
    }
    // Each has a model of its own, since it marks the calls that it speaks of.
    Model model(workspace, root, preparation.program);
    if (preparation.program.thread && !isPartOf(model, problem.decl)) continue;
    const Property property =
        bearsOn(code, Property::NonDisclosure) ? Property::NonDisclosure : Property::Confinement;
    DiagnosticInquiry inquiry(model, options, property, problem, isSecure);
    report.results.push_back(inquiry.conclude([&] { inquiry.decide(); }, report.interrupted));
  }
  return report;
}

}  // namespace dsec::verify
