#include "tests/generator/mending/mending.h"

#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "core/diagnostics/problem.h"
#include "core/diagnostics/problems.h"
#include "tests/support/project.h"

namespace dsec::test {
namespace {

/// The expressions that `()` can replace.
std::vector<ExprId> statementsOf(const Decl& decl) {
  std::vector<ExprId> statements;
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const ExprKind kind = decl.exprs[id].kind;
    if (kind == ExprKind::Assign || kind == ExprKind::Spawn || kind == ExprKind::While) {
      statements.push_back(id);
    }
    if (kind == ExprKind::Sequence) {
      statements.insert(statements.end(), decl.children(id).begin(), decl.children(id).end() - 1);
    }
    if (kind == ExprKind::Spawn || kind == ExprKind::While) {
      statements.push_back(decl.children(id).back());
    }
  }
  return statements;
}

struct Mend {
  Span span;
  std::string text;
};

std::optional<Mend> mendFor(const Workspace& workspace, const Problem& problem) {
  const Decl& decl = workspace.decl(problem.decl);
  const Position error = problem.diagnostic.location.range.start;
  for (ExprId id = 0; id < decl.exprs.size(); ++id) {
    const Expr& flow = decl.exprs[id];
    if (problem.diagnostic.code != DiagnosticCode::UnconfinedFlow || flow.kind != ExprKind::Flow ||
        workspace.locate(problem.decl, flow.head).range.start != error) {
      continue;
    }
    const std::string policy(decl.textOf(decl.policies[flow.policy].span));
    const std::string body(decl.textOf(decl.exprs[decl.children(id)[0]].span));
    return Mend{flow.span, "(allowed " + policy + " then flow " + policy + " in (" + body +
                               ") else (" + body + "))"};
  }
  std::optional<Mend> smallest;
  for (const ExprId id : statementsOf(decl)) {
    const Span span = decl.exprs[id].span;
    const Range range = workspace.locate(problem.decl, span).range;
    const bool hasError = range.start <= error && error < range.end;
    if (hasError && (!smallest || span.size() < smallest->span.size())) smallest = {span, "()"};
  }
  return smallest;
}

std::string mendedFile(const Workspace& workspace, FileId file, Mechanism mechanism,
                       Timing timing) {
  std::map<DeclId, std::multimap<std::uint32_t, Mend>> mends;
  for (const Problem& problem : problemsOf(workspace, file, mechanism, timing)) {
    if (!problem.diagnostic.isError()) continue;
    if (const std::optional<Mend> mend = mendFor(workspace, problem)) {
      mends[problem.decl.decl].emplace(mend->span.begin, *mend);
    }
  }
  const SourceFile& source = workspace.source(file);
  std::string program;
  for (const DeclId id : source.declarations()) {
    const std::string& text = source.decl(id).text;
    std::uint32_t copied = 0;
    for (const auto& [begin, mend] : mends[id]) {
      if (begin < copied) continue;
      program += text.substr(copied, begin - copied) + mend.text;
      copied = mend.span.end;
    }
    program += text.substr(copied);
  }
  return program;
}

}  // namespace

std::string mended(std::string program, WorkspaceOptions options, Mechanism mechanism,
                   Timing timing) {
  constexpr int kMostRounds = 4;
  for (int round = 0; round < kMostRounds; ++round) {
    const Project project(program, options);
    std::string next = mendedFile(project.workspace, project.main, mechanism, timing);
    for (const auto& [path, text] : project.files.contents) {
      const std::string header = "//- " + path + "\n";
      if (program.find(header) == std::string::npos) continue;
      next +=
          header + mendedFile(project.workspace, *project.workspace.find(path), mechanism, timing);
    }
    if (next == program) break;
    program = std::move(next);
  }
  return program;
}

}  // namespace dsec::test
