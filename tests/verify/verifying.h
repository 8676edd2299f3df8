#pragma once

#include <gtest/gtest.h>

#include <initializer_list>
#include <string>
#include <vector>

#include "core/diagnostics/problems.h"
#include "core/verify/verify.h"
#include "tests/support/project.h"

namespace dsec::test {

/// Verifies `body`, which starts on line 2, in the setting of the conformance cases.
inline verify::Report verifyBody(const std::string& body, const verify::Options& options = {}) {
  Project project("import \"prelude.dsec\"\n" + body);
  return verify::verifyProgram(project.workspace, project.main, options);
}

/// The verdicts in order, with spaces between.
inline std::string verdictsOf(const verify::Report& report) {
  std::string text = report.refusal;
  for (const verify::Result& result : report.results) {
    text += (text.empty() ? "" : " ") + std::string(verify::nameOf(result.verdict));
  }
  return text;
}

struct VerdictCase {
  const char* why;
  const char* verdict;
  std::string body;
};

inline void expectVerdicts(verify::Property property, std::initializer_list<VerdictCase> cases,
                           Mechanism mechanism = Mechanism::Static) {
  for (const VerdictCase& each : cases) {
    const verify::Report report = verifyBody(
        each.body, {.properties = {property}, .mechanism = mechanism, .maxStates = 20'000});
    EXPECT_EQ(verdictsOf(report), each.verdict) << each.why << "\n" << verify::renderText(report);
    EXPECT_EQ(report.results[0].witness.has_value(), std::string(each.verdict) == "violated");
  }
}

inline std::string mainThread(const std::string& body) {
  return "thread main at lax = " + body + "\n";
}

inline verify::Report verifyDiagnosticsOf(const Project& project,
                                          const verify::Options& options = {},
                                          Timing timing = Timing::Error) {
  std::vector<Problem> problems;
  for (const FileId file : project.workspace.program(project.main)) {
    for (const Problem& problem : problemsOf(project.workspace, file, options.mechanism, timing)) {
      problems.push_back(problem);
    }
  }
  return verify::verifyDiagnostics(project.workspace, project.main, problems, options);
}

}  // namespace dsec::test
