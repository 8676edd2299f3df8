#include "core/runtime/run.h"

#include <utility>

#include "core/diagnostics/problems.h"

namespace dsec::runtime {

bool isSecurityError(DiagnosticCode code) {
  return code == DiagnosticCode::IllegalFlow || code == DiagnosticCode::MissingFlow ||
         code == DiagnosticCode::UnconfinedFlow || code == DiagnosticCode::EffectMismatch;
}

std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, const RulesOf& rulesOf,
                                  bool unchecked) {
  std::vector<Diagnostic> errors;
  for (const FileId file : workspace.program(root)) {
    const CheckRules rules = rulesOf(file);
    for (Problem& problem : problemsOf(workspace, file, rules.mechanism, rules.timing)) {
      Diagnostic& diagnostic = problem.diagnostic;
      if (!diagnostic.isError() || (unchecked && isSecurityError(diagnostic.code))) continue;
      errors.push_back(std::move(diagnostic));
    }
  }
  return errors;
}

std::vector<Diagnostic> obstacles(const Workspace& workspace, FileId root, Mechanism mechanism,
                                  bool unchecked) {
  return obstacles(
      workspace, root, [&](FileId) { return CheckRules{mechanism}; }, unchecked);
}

std::string_view nameOf(RunStatus status) {
  switch (status) {
    case RunStatus::Finished: return "finished";
    case RunStatus::Blocked: return "blocked";
    case RunStatus::StepLimit: return "step-limit";
    case RunStatus::MemoryLimit: return "memory-limit";
    case RunStatus::Interrupted: break;
  }
  return "interrupted";
}

std::string_view nameOf(ThreadStatus status) {
  switch (status) {
    case ThreadStatus::Finished: return "finished";
    case ThreadStatus::Blocked: return "blocked";
    case ThreadStatus::Running: break;
  }
  return "running";
}

std::string_view nameOf(TraceEvent::Kind kind) {
  switch (kind) {
    case TraceEvent::Kind::Read: return "read";
    case TraceEvent::Kind::Write: return "write";
    case TraceEvent::Kind::Create: return "create";
    case TraceEvent::Kind::Test: return "test";
    case TraceEvent::Kind::Migration: return "migration";
    case TraceEvent::Kind::Refusal: break;
  }
  return "refusal";
}

}  // namespace dsec::runtime
