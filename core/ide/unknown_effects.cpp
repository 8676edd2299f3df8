#include "core/ide/unknown_effects.h"

#include <algorithm>

#include "core/diagnostics/file_report.h"

namespace dsec::ide {
namespace {

bool hidesEffects(DiagnosticCode code) {
  return code == DiagnosticCode::SyntaxError || code == DiagnosticCode::UnknownName ||
         code == DiagnosticCode::TypeMismatch || code == DiagnosticCode::NotAValue ||
         code == DiagnosticCode::LimitExceeded;
}

std::vector<Problem> problemsBesidesSecurity(const Workspace& workspace, FileId file) {
  FileReport report(workspace, file, Mechanism::Static, Timing::Error);
  std::vector<Problem> problems = report.ofFile();
  for (const DeclId id : report.declarations()) {
    for (Problem& problem : report.othersOf(id, true)) problems.push_back(std::move(problem));
  }
  return problems;
}

/// A name that a failed import might have brought is not reported as unknown.
void addUsersOfUnknownNames(const Workspace& workspace, FileId file, std::vector<DeclRef>& found) {
  for (const DeclId id : workspace.source(file).declarations()) {
    const Decl& decl = workspace.decl({file, id});
    const auto isUnknown = [&](Use use) {
      return !workspace.resolve(file, decl.textOf(use.span), namespaceOf(use.role));
    };
    if (std::any_of(decl.uses.begin(), decl.uses.end(), isUnknown)) found.push_back({file, id});
  }
}

}  // namespace

std::set<DeclRef> declarationsOfUnknownEffect(const Workspace& workspace, FileId file) {
  const std::vector<FileId> program = workspace.program(file);
  std::vector<DeclRef> pending;
  for (const FileId each : program) {
    bool lacksImport = false;
    for (const Problem& problem : problemsBesidesSecurity(workspace, each)) {
      if (problem.decl.decl == kNone || !problem.diagnostic.isError()) continue;
      lacksImport = lacksImport || workspace.decl(problem.decl).kind == DeclKind::Import;
      if (hidesEffects(problem.diagnostic.code)) pending.push_back(problem.decl);
    }
    if (lacksImport) addUsersOfUnknownNames(workspace, each, pending);
  }

  const std::set<FileId> files(program.begin(), program.end());
  std::set<DeclRef> ofUnknownEffect;
  while (!pending.empty()) {
    const DeclRef ref = pending.back();
    pending.pop_back();
    if (!files.contains(ref.file) || !ofUnknownEffect.insert(ref).second) continue;
    const Decl& decl = workspace.decl(ref);
    // No effect depends on what a domain allows, nor on how the rest of a list of principals ends.
    if (decl.kind == DeclKind::Import || decl.kind == DeclKind::Principal ||
        decl.kind == DeclKind::Domain) {
      continue;
    }
    for (std::uint32_t index = 0; index < decl.names.size(); ++index) {
      const std::vector<DeclRef> users = workspace.usersOf({ref, index});
      pending.insert(pending.end(), users.begin(), users.end());
    }
  }
  return ofUnknownEffect;
}

}  // namespace dsec::ide
