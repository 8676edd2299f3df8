#pragma once

#include <string>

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

}  // namespace dsec::test
