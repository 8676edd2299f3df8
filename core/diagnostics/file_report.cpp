#include "core/diagnostics/file_report.h"

#include <algorithm>
#include <stdexcept>

#include "core/diagnostics/explain_names.h"
#include "core/diagnostics/explain_types.h"
#include "core/diagnostics/explainer.h"
#include "core/diagnostics/ocaml_words.h"
#include "core/diagnostics/syntax/explain_syntax.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

/// Each suggestion looks through all the names in scope.
constexpr std::size_t kMostSuggestions = 50;

Location firstBeyondAscii(const Workspace& workspace, const FileState& file) {
  for (const DeclId id : file.source.declarations()) {
    const std::string& text = file.source.decl(id).text;
    const auto found = std::find_if_not(text.begin(), text.end(), isAscii);
    if (found == text.end()) continue;
    const auto offset = static_cast<std::uint32_t>(found - text.begin());
    return workspace.locate({file.id, id}, {offset, offset + codePointAt(text, offset).size});
  }
  return {file.id};
}

Problem located(const Workspace& workspace, DeclRef ref, const LocalDiagnostic& local,
                Problem::Facts facts = {}) {
  Diagnostic words{.code = local.code,
                   .location = workspace.locate(ref, local.span),
                   .title = local.title,
                   .label = local.label,
                   .help = local.help};
  for (const LocalDiagnostic::Label& label : local.related) {
    words.related.push_back({workspace.locate(ref, label.span), label.message});
  }
  return {std::move(words), ref, std::move(facts)};
}

Problem explainUnusedFlow(const Workspace& workspace, DeclRef ref, ExprId flow) {
  return located(
      workspace, ref,
      {.code = DiagnosticCode::UnusedFlow,
       .span = workspace.decl(ref).exprs[flow].head,
       .title = "this `flow` is not needed",
       .label = "all that happens under it is legal without it",
       .help = "remove it; if it should release something, put it around the read, and mind "
               "that it stops at the next `;`"},
      Problem::UnusedFlow{flow});
}

}  // namespace

FileReport::FileReport(const Workspace& workspace, FileId file, Mechanism mechanism, Timing timing)
    : workspace_(workspace),
      file_(workspace.database()[file]),
      mechanism_(mechanism),
      timing_(timing),
      teller_(workspace) {
  if (!file_.isSettled) throw std::logic_error("problems were asked of a stale file");
  std::vector<std::pair<Position, DeclId>> starts;
  starts.reserve(file_.results.size());
  for (const auto& [decl, result] : file_.results) {
    starts.emplace_back(file_.source.startOf(decl), decl);
  }
  std::sort(starts.begin(), starts.end());
  for (const auto& [start, decl] : starts) declarations_.push_back(decl);
  trustsNames_ = declarations_.empty() || !hasFailedImport(workspace_, file_.id);
}

std::vector<Problem> FileReport::ofFile() const {
  std::vector<Problem> problems;
  const DeclRef first{file_.id, file_.source.declarations()[0]};
  if (file_.status == FileSystem::Contents::Status::TooLarge) {
    problems.push_back({{.code = DiagnosticCode::LimitExceeded,
                         .location = {file_.id},
                         .title = "this file cannot be checked: " + file_.failure,
                         .help = "split it into several files, and `import` them"},
                        first});
  }
  if (file_.encoding == Encoding::Windows1252) {
    problems.push_back({{.code = DiagnosticCode::Encoding,
                         .location = firstBeyondAscii(workspace_, file_),
                         .title = "this file is not UTF-8, so it was read as Windows-1252",
                         .help = "check that it reads as you meant, and save it as UTF-8"},
                        first});
  }
  explainScope(workspace_, file_.id, problems);
  return problems;
}

bool FileReport::hasFindings(DeclId decl) const { return !file_.results.at(decl).findings.empty(); }

FileReport::Findings FileReport::findingsOf(DeclId decl) {
  if (!hasFindings(decl)) return {};
  Findings findings;
  const Explainer explainer{
      workspace_, teller_, {file_.id, decl}, *file_.decls[decl].trace, findings.consulted};
  findings.problems =
      explainFindings(explainer, file_.results.at(decl).findings, mechanism_, timing_);
  return findings;
}

std::vector<Problem> FileReport::othersOf(DeclId id, bool hasSecurityError) {
  const DeclRef ref{file_.id, id};
  const Decl& decl = workspace_.decl(ref);
  const CheckResult& result = file_.results.at(id);
  std::vector<Problem> problems;
  if (const auto word = trustsNames_ ? explainOcamlWord(decl, result.unknown) : std::nullopt) {
    return {located(workspace_, ref, *word)};
  }
  for (const SyntaxFault& fault : decl.faults) {
    problems.push_back(located(workspace_, ref, explainSyntaxFault(decl, fault)));
  }
  for (const UseId use : result.unknown) {
    if (!trustsNames_ && !workspace_.resolve(ref, use)) continue;
    if (continuesUnknownName(workspace_, ref, use)) continue;
    problems.push_back(
        explainUnknownName(workspace_, ref, use, ++unknownNames_ <= kMostSuggestions));
  }
  const bool mayBeCycle = decl.kind == DeclKind::Var && !result.errors.empty();
  const auto cycle = mayBeCycle ? explainCycleOfVar(workspace_, ref) : std::nullopt;
  for (const TypeError& error : cycle ? *cycle : result.errors) {
    problems.push_back(explainTypeError(workspace_, ref, error));
  }
  const auto isError = [](const Problem& problem) { return problem.diagnostic.isError(); };
  if (!hasSecurityError && std::none_of(problems.begin(), problems.end(), isError)) {
    for (const ExprId flow : result.unusedFlows) {
      problems.push_back(explainUnusedFlow(workspace_, ref, flow));
    }
  }
  return problems;
}

}  // namespace dsec
