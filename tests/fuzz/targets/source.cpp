#include <algorithm>

#include "core/diagnostics/problems.h"
#include "core/ide/effects.h"
#include "core/ide/hover/hover.h"
#include "core/ide/inlay_hints.h"
#include "core/ide/report.h"
#include "core/text/utf8.h"
#include "tests/fuzz/targets/small_project.h"
#include "tests/fuzz/targets/targets.h"
#include "tests/invariants/invariants.h"

namespace dsec::fuzz {
namespace {

bool exists(const Workspace& workspace, const Location& location) {
  if (location.file >= workspace.fileCount()) return false;
  const SourceFile& source = workspace.source(location.file);
  const auto inText = [&](Position position) {
    return position.line < source.lineCount() &&
           position.column <= source.line(position.line).size();
  };
  const auto [start, end] = location.range;
  return start <= end && inText(start) && inText(end);
}

std::string diagnosticFault(const Workspace& workspace, const Diagnostic& diagnostic) {
  if (diagnostic.title.empty()) return "a diagnostic has no title";
  if (!exists(workspace, diagnostic.location)) return "misplaced: " + diagnostic.title;
  for (const Related& related : diagnostic.related) {
    if (!exists(workspace, related.location)) return "misplaced: " + related.message;
  }
  return isValidUtf8(ide::renderReport(workspace, diagnostic)) ? "" : "a report is not UTF-8";
}

bool hasProblem(const std::vector<Problem>& problems, bool (*isMeant)(const Diagnostic&)) {
  return std::any_of(problems.begin(), problems.end(),
                     [&](const Problem& problem) { return isMeant(problem.diagnostic); });
}

/// Timing as a warning may soften an error, but neither hides one nor adds one.
std::string timingFault(const Workspace& workspace, FileId file) {
  const std::vector<Problem> strict = problemsOf(workspace, file, Mechanism::Static);
  const std::vector<Problem> lenient = problemsOf(workspace, file, Mechanism::Static, Timing::Warn);
  const auto objects = [](const Diagnostic& diagnostic) {
    return diagnostic.isError() || diagnostic.code == DiagnosticCode::TimingLeak;
  };
  if (hasProblem(strict, objects) != hasProblem(lenient, objects)) {
    return "only one of the two ways to treat timing finds fault";
  }
  for (const Problem& problem : lenient) {
    std::string fault = diagnosticFault(workspace, problem.diagnostic);
    if (!fault.empty()) return fault;
  }
  return {};
}

std::string problemsFault(const Workspace& workspace, FileId file, Mechanism mechanism) {
  const SourceFile& source = workspace.source(file);
  const std::vector<Problem> problems = problemsOf(workspace, file, mechanism);
  for (const Problem& problem : problems) {
    std::string fault = diagnosticFault(workspace, problem.diagnostic);
    if (!fault.empty()) return fault;
  }
  for (const DeclId id : source.declarations()) {
    const auto isItsError = [&](const Problem& problem) {
      return problem.decl.decl == id && problem.diagnostic.isError();
    };
    if (source.decl(id).broken && std::none_of(problems.begin(), problems.end(), isItsError)) {
      return "a broken declaration passes: " + source.decl(id).text;
    }
  }
  return {};
}

/// These promise no more than an answer, whatever errors the file has.
void inspect(const Workspace& workspace, FileId file) {
  const SourceFile& source = workspace.source(file);
  ide::listEffects(workspace, file);
  ide::inlayHints(workspace, file, {{0, 0}, {source.lineCount(), 0}});
  const DeclId last = source.declarations().back();
  const std::vector<Expr>& exprs = source.decl(last).exprs;
  if (exprs.empty()) return;
  const Span some = exprs[source.decl(last).text.size() % exprs.size()].head;
  ide::hoverAt(workspace, file, source.rangeOf(last, some).start);
}

}  // namespace

std::string sourceFault(std::string_view input) {
  SmallProject files;
  files.texts[kMainPath] = input;
  Executor executor;
  Workspace workspace(files, executor);
  const FileId file = workspace.load(kMainPath);
  if (!workspace.update(file)) return "the check stopped by itself";

  const SourceFile& source = workspace.source(file);
  if (!isValidUtf8(source.text())) return "the decoded text is not UTF-8";
  for (const DeclId id : source.declarations()) {
    if (std::string fault = test::shapeFault(source.decl(id)); !fault.empty()) return fault;
  }
  for (const Mechanism mechanism : {Mechanism::Static, Mechanism::Annotated}) {
    if (std::string fault = problemsFault(workspace, file, mechanism); !fault.empty()) return fault;
  }
  if (std::string fault = timingFault(workspace, file); !fault.empty()) return fault;
  inspect(workspace, file);
  return test::formattingFault(source.text());
}

}  // namespace dsec::fuzz
