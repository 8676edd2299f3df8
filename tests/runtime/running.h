#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/runtime/report.h"
#include "core/runtime/run.h"
#include "tests/support/project.h"

namespace dsec::runtime {

inline constexpr std::size_t kMiB = std::size_t{1} << 20U;
inline const FileNamer kAnyFile = [](FileId) { return "main.dsec"; };

inline std::string withPrelude(const std::string& source) {
  return "import \"prelude.dsec\"\n" + source;
}

/// Runs `source`, unchecked, in the setting of the conformance cases.
inline RunResult runSource(const std::string& source, const RunOptions& options = {}) {
  test::Project project(withPrelude(source));
  for (const Diagnostic& error :
       obstacles(project.workspace, project.main, options.mechanism, true)) {
    ADD_FAILURE() << error.message() << "\nin\n" << source;
    return {.status = RunStatus::Interrupted};
  }
  return run(project.workspace, project.main, options);
}

inline std::string valueOf(const RunResult& result, const std::string& var) {
  for (const VarResult& each : result.store) {
    if (each.name == var) return show(each.value);
  }
  return "no such var";
}

}  // namespace dsec::runtime
