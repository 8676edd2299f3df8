#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "core/ide/fixes/proposal.h"
#include "core/ide/fixes/quick_fixes.h"

namespace dsec::ide::fixes {

/// Makes an edit, checks every file that it could affect, and puts the text back.
///
/// A problem counts as the same before and after if it has the same code, and starts where the
/// edit has moved its start to.
class Trial {
 public:
  struct Outcome {
    bool works = false;                   ///< The targets are gone, and nothing is new.
    std::vector<Disclosure> disclosures;  ///< Of all the leaks that are gone, if it works.
    /// The leak that now stands in the place of a target, if one does.
    std::optional<std::pair<Problem::Leak, Disclosure>> remainingLeak;
  };

  /// The targets will be problems of `home`.
  Trial(Workspace& workspace, FileId home, const MechanismOf& mechanismOf,
        const StopRequested& stop)
      : workspace_(workspace), home_(home), mechanismOf_(mechanismOf), stop_(stop) {}

  /// Nothing works once stopped.
  Outcome run(FileId edited, const std::vector<TextEdit>& edits,
              std::span<const Diagnostic> targets);

 private:
  struct Known {
    Diagnostic diagnostic;
    std::optional<Disclosure> disclosure;
  };

  /// `home`, then `edited` and all that import it, however indirectly.
  [[nodiscard]] std::vector<FileId> affectedBy(FileId edited) const;
  bool remember(FileId file);
  bool compare(FileId file, std::span<const TextEdit> edits, std::span<const Diagnostic> targets,
               Outcome& outcome);

  Workspace& workspace_;
  FileId home_;
  const MechanismOf& mechanismOf_;
  const StopRequested& stop_;
  std::map<FileId, std::vector<Known>> before_;
};

}  // namespace dsec::ide::fixes
