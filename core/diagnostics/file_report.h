#pragma once

#include <vector>

#include "core/diagnostics/story.h"

namespace dsec {

/// Puts the results of one file into words, a piece at a time. Valid until the workspace changes.
class FileReport {
 public:
  struct Findings {
    std::vector<Problem> problems;
    Sources consulted;
  };

  /// Throws if the file is not up to date.
  FileReport(const Workspace& workspace, FileId file, Mechanism mechanism, Timing timing);

  /// About its size, its encoding, its imports, and names that it declares twice.
  [[nodiscard]] std::vector<Problem> ofFile() const;
  /// Those in which something was found, in source order.
  [[nodiscard]] const std::vector<DeclId>& declarations() const { return declarations_; }
  [[nodiscard]] bool hasFindings(DeclId decl) const;
  /// What the security rules found. These are the explanations that cost time.
  Findings findingsOf(DeclId decl);
  /// About syntax, names and types; and unused flows, where there is no error.
  std::vector<Problem> othersOf(DeclId decl, bool hasSecurityError);

 private:
  const Workspace& workspace_;
  const FileState& file_;
  Mechanism mechanism_;
  Timing timing_;
  Storyteller teller_;
  std::vector<DeclId> declarations_;
  bool trustsNames_ = true;
  std::size_t unknownNames_ = 0;
};

}  // namespace dsec
