#include "core/diagnostics/problems.h"

#include <algorithm>
#include <iterator>

#include "core/diagnostics/file_report.h"

namespace dsec {

std::vector<Problem> problemsOf(const Workspace& workspace, FileId file, Mechanism mechanism,
                                Timing timing) {
  FileReport report(workspace, file, mechanism, timing);
  std::vector<Problem> problems = report.ofFile();
  for (const DeclId id : report.declarations()) {
    std::vector<Problem> findings = report.findingsOf(id).problems;
    const bool hasError = std::any_of(findings.begin(), findings.end(), [](const Problem& each) {
      return each.diagnostic.isError();
    });
    std::vector<Problem> others = report.othersOf(id, hasError);
    std::move(others.begin(), others.end(), std::back_inserter(problems));
    std::move(findings.begin(), findings.end(), std::back_inserter(problems));
  }
  std::stable_sort(problems.begin(), problems.end(), startsBefore);
  return problems;
}

}  // namespace dsec
