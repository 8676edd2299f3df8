#include <algorithm>
#include <map>

#include "core/diagnostics/explain_names.h"
#include "core/diagnostics/explainer.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

/// Each suggestion looks through all the names in scope.
constexpr std::size_t kMostSuggestions = 50;

/// Puts the results of one file into words, under one mechanism.
class FileReport {
 public:
  FileReport(const Workspace& workspace, FileId file, Mechanism mechanism)
      : workspace_(workspace),
        file_(workspace.database()[file]),
        mechanism_(mechanism),
        teller_(workspace) {}

  std::vector<Problem> write() {
    addTextProblems();
    explainScope(workspace_, file_.id, problems_);
    std::vector<DeclId> decls;
    for (const auto& [decl, result] : file_.results) decls.push_back(decl);
    std::sort(decls.begin(), decls.end(),
              [&](DeclId left, DeclId right) { return file_.isEarlier(left, right); });
    trustsNames_ = decls.empty() || !hasFailedImport(workspace_, file_.id);
    for (const DeclId decl : decls) addResult({file_.id, decl}, file_.results.at(decl));
    std::stable_sort(
        problems_.begin(), problems_.end(), [](const Problem& left, const Problem& right) {
          return left.diagnostic.location.range.start < right.diagnostic.location.range.start;
        });
    return std::move(problems_);
  }

 private:
  void addTextProblems() {
    const DeclRef first{file_.id, file_.source.declarations()[0]};
    if (file_.status == FileSystem::Contents::Status::TooLarge) {
      problems_.push_back({{.code = DiagnosticCode::LimitExceeded,
                            .location = {file_.id},
                            .title = "this file cannot be checked: " + file_.failure,
                            .help = "split it into several files, and `import` them"},
                           first});
    }
    if (file_.encoding == Encoding::Windows1252) {
      problems_.push_back({{.code = DiagnosticCode::Encoding,
                            .location = firstBeyondAscii(),
                            .title = "this file is not UTF-8, so it was read as Windows-1252",
                            .help = "check that it reads as you meant, and save it as UTF-8"},
                           first});
    }
  }

  [[nodiscard]] Location firstBeyondAscii() const {
    for (const DeclId id : file_.source.declarations()) {
      const std::string& text = file_.source.decl(id).text;
      const auto found = std::find_if_not(text.begin(), text.end(), isAscii);
      if (found == text.end()) continue;
      const auto offset = static_cast<std::uint32_t>(found - text.begin());
      return workspace_.locate({file_.id, id}, {offset, offset + codePointAt(text, offset).size});
    }
    return {file_.id};
  }

  void addLocal(DeclRef ref, const LocalDiagnostic& local, Problem::Facts facts = {}) {
    Diagnostic words{.code = local.code,
                     .location = workspace_.locate(ref, local.span),
                     .title = local.title,
                     .label = local.label,
                     .help = local.help};
    for (const LocalDiagnostic::Label& label : local.related) {
      words.related.push_back({workspace_.locate(ref, label.span), label.message});
    }
    problems_.push_back({std::move(words), ref, std::move(facts)});
  }

  void addTypeErrors(DeclRef ref, const std::vector<TypeError>& errors) {
    for (const TypeError& error : errors) {
      Problem::Facts facts;
      if (error.unreadCell != kNone) facts = Problem::MissingDeref{error.unreadCell};
      if (error.match != kNone) facts = Problem::MissingArms{error.match, error.missingArms};
      addLocal(ref, error.diagnostic, std::move(facts));
    }
  }

  void addResult(DeclRef ref, const CheckResult& result) {
    const Decl& decl = workspace_.decl(ref);
    const std::size_t before = problems_.size();
    for (const LocalDiagnostic& local : decl.diagnostics) addLocal(ref, local);
    for (const UseId use : result.unknown) {
      if (!trustsNames_ && !workspace_.resolve(ref.file, decl.nameOf(use))) continue;
      problems_.push_back(
          explainUnknownName(workspace_, ref, use, ++unknownNames_ <= kMostSuggestions));
    }
    const bool mayBeCycle = decl.kind == DeclKind::Var && !result.errors.empty();
    const auto cycle = mayBeCycle ? explainCycleOfVar(workspace_, ref) : std::nullopt;
    addTypeErrors(ref, cycle ? *cycle : result.errors);
    if (!result.findings.empty()) addFindings(ref, result.findings);
    if (std::none_of(problems_.begin() + static_cast<std::ptrdiff_t>(before), problems_.end(),
                     [](const Problem& problem) { return problem.diagnostic.isError(); })) {
      for (const ExprId flow : result.unusedFlows) addUnusedFlow(ref, flow);
    }
  }

  void addUnusedFlow(DeclRef ref, ExprId flow) {
    addLocal(ref,
             {.code = DiagnosticCode::UnusedFlow,
              .span = workspace_.decl(ref).exprs[flow].head,
              .title = "this `flow` is not needed",
              .label = "all that happens under it is legal without it",
              .help = "remove it; if it should release something, put it around the read, and mind "
                      "that it stops at the next `;`"},
             Problem::UnusedFlow{flow});
  }

  /// The code of a finding under this mechanism, and the site that it marks.
  [[nodiscard]] std::optional<std::pair<DiagnosticCode, GroupExprId>> classify(
      const Item& item) const {
    if (item.bound != kNone) return std::pair(DiagnosticCode::EffectMismatch, item.valueSite);
    if (item.kind == Item::Kind::Demand) return std::pair(DiagnosticCode::IllegalFlow, item.site);
    if (item.kind == Item::Kind::Requires) return std::pair(DiagnosticCode::MissingFlow, item.site);
    if (mechanism_ != Mechanism::Static) {
      if (!workspace_.database().catalogue.domainAt(item.elsewhere.domain).isKnown)
        return std::nullopt;
      if (item.elsewhere.origin != kThreadStart)
        return std::pair(DiagnosticCode::RefusedMigration, item.spawnSite);
    }
    return std::pair(DiagnosticCode::UnconfinedFlow, item.site);
  }

  void addFindings(DeclRef ref, const std::vector<Finding>& findings) {
    const Explainer explainer{workspace_, teller_, ref, *file_.decls[ref.decl].trace};
    // One mistake gives one error: findings of one code at one place are told as one.
    std::map<std::pair<Location, DiagnosticCode>, std::vector<const Finding*>> byMark;
    for (const Finding& finding : findings) {
      if (const auto mark = classify(finding.item)) {
        byMark[{explainer.mark(explainer.exprAt(mark->second)), mark->first}].push_back(&finding);
      }
    }
    for (const auto& [mark, same] : byMark) {
      switch (mark.second) {
        case DiagnosticCode::IllegalFlow: problems_.push_back(explainLeak(explainer, same)); break;
        case DiagnosticCode::MissingFlow:
          problems_.push_back(explainMissingFlow(explainer, same));
          break;
        case DiagnosticCode::EffectMismatch:
          problems_.push_back(explainExcess(explainer, same));
          break;
        default: problems_.push_back(explainRefusal(explainer, same, mark.second));
      }
    }
  }

  const Workspace& workspace_;
  const FileState& file_;
  Mechanism mechanism_;
  Storyteller teller_;
  std::vector<Problem> problems_;
  bool trustsNames_ = true;
  std::size_t unknownNames_ = 0;
};

}  // namespace

std::vector<Problem> Workspace::problems(FileId file, Mechanism mechanism,
                                         Timing /*timing*/) const {
  if (!database()[file].isSettled) throw std::logic_error("problems were asked of a stale file");
  return FileReport(*this, file, mechanism).write();
}

}  // namespace dsec
