#include "core/runtime/run.h"

#include <array>
#include <utility>

namespace dsec::runtime {

bool isSecurityError(DiagnosticCode code) {
  return code == DiagnosticCode::IllegalFlow || code == DiagnosticCode::MissingFlow ||
         code == DiagnosticCode::UnconfinedFlow || code == DiagnosticCode::EffectMismatch;
}

std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, Mechanism mechanism,
                                  bool unchecked) {
  std::vector<Diagnostic> errors;
  for (const FileId file : workspace.program(root)) {
    for (Problem& problem : workspace.problems(file, mechanism)) {
      Diagnostic& diagnostic = problem.diagnostic;
      if (!diagnostic.isError() || (unchecked && isSecurityError(diagnostic.code))) continue;
      errors.push_back(std::move(diagnostic));
    }
  }
  return errors;
}

std::string_view nameOf(RunStatus status) {
  constexpr std::array kNames{"finished", "blocked", "step-limit", "memory-limit", "interrupted"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view nameOf(ThreadStatus status) {
  constexpr std::array kNames{"finished", "blocked", "running"};
  return kNames.at(static_cast<std::size_t>(status));
}

std::string_view nameOf(TraceEvent::Kind kind) {
  constexpr std::array kNames{"read", "write", "create", "test", "migration", "refusal"};
  return kNames.at(static_cast<std::size_t>(kind));
}

}  // namespace dsec::runtime
