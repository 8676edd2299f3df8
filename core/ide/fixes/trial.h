#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/diagnostics/problem_cache.h"
#include "core/ide/fixes/quick_fixes.h"
#include "core/ide/fixes/releasing.h"

namespace dsec::ide::fixes {

/// Makes an edit, checks every file that it could affect, and puts the text back.
///
/// A problem counts as the same before and after if it has the same code, and starts where the
/// edit has moved its start to.
class Trial {
 public:
  using Problems = std::vector<std::shared_ptr<const Problem>>;

  struct Outcome {
    bool works = false;                   ///< The targets are gone, and nothing is new.
    bool mendsTargets = false;            ///< They are gone, whatever is new.
    std::vector<Disclosure> disclosures;  ///< Of all the leaks that are gone, if it works.
    /// The leak that now stands in the place of a target, if one does.
    std::optional<std::pair<Problem::Leak, Disclosure>> remainingLeak;
  };

  /// The targets will be problems of `home`.
  Trial(Workspace& workspace, FileId home, const RulesOf& rulesOf, const StopRequested& stop)
      : workspace_(workspace), home_(home), rulesOf_(rulesOf), stop_(stop) {}

  /// Brings the file up to date first. Nothing if stopped.
  std::optional<Problems> problemsOf(FileId file);

  /// Nothing works once stopped.
  Outcome run(FileId edited, const std::vector<TextEdit>& edits,
              std::span<const Diagnostic> targets);

 private:
  struct Known {
    std::shared_ptr<const Problem> problem;  ///< Its references do not outlast a trial.
    std::optional<Disclosure> disclosure;
  };

  /// `home`, then `edited` and all that import it, however indirectly.
  [[nodiscard]] std::vector<FileId> affectedBy(FileId edited) const;
  bool remember(FileId file);
  bool compare(FileId file, std::span<const TextEdit> edits, std::span<const Diagnostic> targets,
               Outcome& outcome);

  Workspace& workspace_;
  FileId home_;
  const RulesOf& rulesOf_;
  const StopRequested& stop_;
  std::map<FileId, std::vector<Known>> before_;
  ProblemCache cache_;
};

}  // namespace dsec::ide::fixes
