#include "core/ide/fixes/quick_fixes.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/trial.h"
#include "core/text/printable.h"

namespace dsec::ide::fixes {
namespace {

using Standing = Candidate::Standing;

/// A request over a whole file still gets a prompt answer, and a list that can be read.
constexpr std::size_t kMostProblems = 16;
constexpr std::size_t kMostLeaksAtOneWrite = 8;

bool mayHaveFix(const Problem& problem) {
  const DiagnosticCode code = problem.diagnostic.code;
  return !std::holds_alternative<std::monostate>(problem.facts) ||
         code == DiagnosticCode::DiscardedValue || code == DiagnosticCode::EffectMismatch ||
         code == DiagnosticCode::TimingLeak;
}

std::vector<Proposal> proposalsFor(const Subject& subject) {
  std::vector<Proposal> proposals;
  for (Action* action : kActions) {
    for (Proposal& proposal : action(subject)) proposals.push_back(std::move(proposal));
  }
  // A timing leak is seldom meant, so whatever keeps the secret comes before any release.
  if (subject.problem.diagnostic.leak == LeakKind::Termination) {
    std::stable_partition(proposals.begin(), proposals.end(), [](const Proposal& proposal) {
      return !proposal.empty() && proposal[0].standing < Standing::Weakens;
    });
  }
  return proposals;
}

std::string whoLearnsWhat(const std::vector<Disclosure>& disclosures) {
  std::map<std::string, std::vector<std::string>> secretsOf;
  for (const auto& [who, what] : disclosures) {
    std::vector<std::string>& secrets = secretsOf[who];
    if (std::count(secrets.begin(), secrets.end(), what) == 0) secrets.push_back(what);
  }
  std::string text;
  for (const auto& [who, secrets] : secretsOf) {
    text += fmt::format("{}{} may learn about {}", text.empty() ? "" : "; ", who, listed(secrets));
  }
  return text;
}

class FixFinder {
 public:
  FixFinder(Workspace& workspace, FileId file, const RulesOf& rulesOf, const StopRequested& stop)
      : workspace_(workspace), file_(file), stop_(stop), trial_(workspace, file, rulesOf, stop) {}

  std::vector<QuickFix> within(Range range) {
    std::vector<Diagnostic> targets;
    for (const auto& problem : problems()) {
      const auto [start, end] = problem->diagnostic.location.range;
      if (end < range.start || range.end < start) continue;
      if (!mayHaveFix(*problem)) continue;
      if (targets.size() < kMostProblems) targets.push_back(problem->diagnostic);
    }
    for (const Diagnostic& target : targets) addFixesFor(target);
    return std::move(found_);
  }

  std::optional<QuickFix> all() {
    std::vector<QuickFix> certain;
    for (const auto& shared : problems()) {
      const Problem& problem = *shared;
      if (!std::holds_alternative<Problem::UnusedFlow>(problem.facts) &&
          !std::holds_alternative<Problem::MissingDeref>(problem.facts)) {
        continue;
      }
      for (Proposal& proposal : proposalsFor({workspace_, problem})) {
        if (proposal.empty() || proposal[0].standing != Standing::Certain) continue;
        certain.push_back({.fixes = {problem.diagnostic}, .edits = std::move(proposal[0].edits)});
      }
    }
    QuickFix whole{.title = "Fix all that needs no decision", .file = file_};
    gather(certain, whole);
    if (whole.edits.empty() || (stop_ && stop_())) return std::nullopt;
    return whole;
  }

 private:
  /// What a first leak at a write keeps from being reported.
  struct Hidden {
    std::vector<Problem::Leak> leaks;
    std::vector<Disclosure> disclosures;
  };

  /// A trial leaves the text as it was, but not the references into it.
  std::shared_ptr<const Problem> findAgain(const Diagnostic& target) {
    for (std::shared_ptr<const Problem>& problem : problems()) {
      if (problem->diagnostic == target) return std::move(problem);
    }
    return nullptr;
  }

  Trial::Problems problems() { return trial_.problemsOf(file_).value_or(Trial::Problems()); }

  Hidden hiddenBehind(const Diagnostic& target) {
    Hidden hidden;
    while (hidden.leaks.size() + 1 < kMostLeaksAtOneWrite && target.leak) {
      const std::shared_ptr<const Problem> problem = findAgain(target);
      if (!problem) break;
      const Subject subject(workspace_, *problem, hidden.leaks);
      const std::vector<Problem::Leak>& leaks = subject.leaks;
      const Candidate probe = probeForLeaks(subject);
      const auto next = trial_.run(file_, probe.edits, {&target, 1}).remainingLeak;
      const auto isKnown = [&](const Problem::Leak& leak) {
        return leak.read == next->first.read && leak.written == next->first.written;
      };
      if (!next || std::any_of(leaks.begin(), leaks.end(), isKnown)) break;
      hidden.leaks.push_back(next->first);
      hidden.disclosures.push_back(next->second);
    }
    return hidden;
  }

  void addFixesFor(const Diagnostic& target) {
    const Hidden hidden = hiddenBehind(target);
    const std::shared_ptr<const Problem> problem = findAgain(target);
    if (!problem) return;
    bool hasPreferred = false;
    for (Proposal& proposal : proposalsFor({workspace_, *problem, hidden.leaks})) {
      for (Candidate& candidate : proposal) {
        Trial::Outcome outcome = trial_.run(candidate.file, candidate.edits, {&target, 1});
        if (!outcome.works && !(candidate.onlyUncovers && outcome.mendsTargets)) continue;
        if (candidate.standing == Standing::Releases) {
          auto& disclosures = outcome.disclosures;
          disclosures.insert(disclosures.end(), hidden.disclosures.begin(),
                             hidden.disclosures.end());
          candidate.title += ": " + whoLearnsWhat(disclosures);
        }
        const bool isPreferred = !hasPreferred && candidate.standing <= Standing::Likely;
        hasPreferred = hasPreferred || isPreferred;
        add({.title = printable(candidate.title),
             .fixes = {target},
             .file = candidate.file,
             .edits = std::move(candidate.edits),
             .weakensSecurity = candidate.standing >= Standing::Weakens,
             .preferred = isPreferred});
        break;
      }
    }
  }

  void add(QuickFix fix) {
    for (QuickFix& known : found_) {
      if (known.file != fix.file || known.edits != fix.edits) continue;
      known.fixes.push_back(fix.fixes.front());
      return;
    }
    found_.push_back(std::move(fix));
  }

  /// Adds as many of `fixes` to `whole` as work together. Nearly always all do, in one trial.
  void gather(std::span<const QuickFix> fixes, QuickFix& whole) {
    if (fixes.empty() || (stop_ && stop_())) return;
    QuickFix grown = whole;
    for (const QuickFix& fix : fixes) {
      grown.fixes.push_back(fix.fixes.front());
      grown.edits.insert(grown.edits.end(), fix.edits.begin(), fix.edits.end());
    }
    std::sort(grown.edits.begin(), grown.edits.end(),
              [](const auto& left, const auto& right) { return left.range < right.range; });
    if (trial_.run(file_, grown.edits, grown.fixes).works) {
      whole = std::move(grown);
    } else if (fixes.size() > 1) {
      gather(fixes.first(fixes.size() / 2), whole);
      gather(fixes.subspan(fixes.size() / 2), whole);
    }
  }

  Workspace& workspace_;
  FileId file_;
  const StopRequested& stop_;
  Trial trial_;
  std::vector<QuickFix> found_;
};

}  // namespace
}  // namespace dsec::ide::fixes

namespace dsec::ide {

std::vector<QuickFix> quickFixes(Workspace& workspace, FileId file, Range range,
                                 const RulesOf& rulesOf, const StopRequested& stop) {
  return fixes::FixFinder(workspace, file, rulesOf, stop).within(range);
}

std::optional<QuickFix> fixAll(Workspace& workspace, FileId file, const RulesOf& rulesOf,
                               const StopRequested& stop) {
  return fixes::FixFinder(workspace, file, rulesOf, stop).all();
}

}  // namespace dsec::ide
