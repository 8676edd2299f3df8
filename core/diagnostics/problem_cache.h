#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// Gives what `problemsOf` gives, but explains a declaration's security errors again only if it,
/// something that they mention, or a name of a level, policy or domain has changed.
///
/// A problem keeps its pointer while its words, its positions and the declarations that they lie in
/// stay the same. One that has only moved keeps its `wordsId`. A cache serves one workspace.
class ProblemCache {
 public:
  ProblemCache();
  ~ProblemCache();

  std::vector<std::shared_ptr<const Problem>> problems(const Workspace& workspace, FileId file,
                                                       Mechanism mechanism, Timing timing);
  /// Nothing if stopped; what was explained by then is kept.
  std::optional<std::vector<std::shared_ptr<const Problem>>> problems(const Workspace& workspace,
                                                                      FileId file,
                                                                      Mechanism mechanism,
                                                                      Timing timing,
                                                                      const StopRequested& stop);
  void forget(FileId file);
  /// How many declarations have been explained so far: the measure of what an edit cost.
  [[nodiscard]] std::size_t explainedCount() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace dsec
