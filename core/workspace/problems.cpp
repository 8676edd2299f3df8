#include <algorithm>
#include <map>

#include "core/text/utf8.h"
#include "core/workspace/explain_names.h"
#include "core/workspace/explainer.h"

namespace dsec {
namespace {

/// Each suggestion looks through all the names in scope.
constexpr std::size_t kMostSuggestions = 50;

/// Puts the verdicts of one file into words, under one mechanism.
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
    for (const auto& [decl, verdict] : file_.verdicts) decls.push_back(decl);
    std::sort(decls.begin(), decls.end(),
              [&](DeclId left, DeclId right) { return file_.isEarlier(left, right); });
    trustsNames_ = decls.empty() || !hasFailedImport(workspace_, file_.id);
    for (const DeclId decl : decls) addVerdict({file_.id, decl}, file_.verdicts.at(decl));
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
      problems_.push_back({{.code = Code::LimitExceeded,
                            .location = {file_.id},
                            .title = "this file cannot be checked: " + file_.failure,
                            .help = "split it into several files, and `import` them"},
                           first});
    }
    if (file_.encoding == Encoding::Windows1252) {
      problems_.push_back({{.code = Code::Encoding,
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

  void addVerdict(DeclRef ref, const Verdict& verdict) {
    const Decl& decl = workspace_.decl(ref);
    const std::size_t before = problems_.size();
    for (const LocalDiagnostic& local : decl.diagnostics) addLocal(ref, local);
    for (const UseId use : verdict.unknown) {
      if (!trustsNames_ && !workspace_.resolve(ref.file, decl.nameOf(use))) continue;
      problems_.push_back(
          explainUnknownName(workspace_, ref, use, ++unknownNames_ <= kMostSuggestions));
    }
    const bool mayBeCycle = decl.kind == DeclKind::Var && !verdict.errors.empty();
    const auto cycle = mayBeCycle ? explainCycleOfVar(workspace_, ref) : std::nullopt;
    addTypeErrors(ref, cycle ? *cycle : verdict.errors);
    if (!verdict.findings.empty()) addFindings(ref, verdict.findings);
    if (std::none_of(problems_.begin() + static_cast<std::ptrdiff_t>(before), problems_.end(),
                     [](const Problem& problem) { return problem.diagnostic.isError(); })) {
      for (const ExprId flow : verdict.unusedFlows) addUnusedFlow(ref, flow);
    }
  }

  void addUnusedFlow(DeclRef ref, ExprId flow) {
    addLocal(ref,
             {.code = Code::UnusedFlow,
              .span = workspace_.decl(ref).exprs[flow].head,
              .title = "this `flow` is not needed",
              .label = "all that happens under it is legal without it",
              .help = "remove it; if it should release something, put it around the read, and mind "
                      "that it stops at the next `;`"},
             Problem::UnusedFlow{flow});
  }

  /// The code of a finding under this mechanism, and the site that it marks.
  [[nodiscard]] std::optional<std::pair<Code, Site>> classify(const Item& item) const {
    if (item.bound != kNone) return std::pair(Code::EffectMismatch, item.valueSite);
    if (item.kind == Item::Kind::Demand) return std::pair(Code::IllegalFlow, item.site);
    if (item.kind == Item::Kind::Requires) return std::pair(Code::MissingFlow, item.site);
    if (mechanism_ != Mechanism::Static) {
      if (!workspace_.database().catalogue.domainAt(item.elsewhere.domain).isKnown)
        return std::nullopt;
      if (item.elsewhere.origin != kThreadStart)
        return std::pair(Code::RefusedMigration, item.spawnSite);
    }
    return std::pair(Code::UnconfinedFlow, item.site);
  }

  void addFindings(DeclRef ref, const std::vector<Finding>& findings) {
    const Explainer explainer{workspace_, teller_, ref, *file_.decls[ref.decl].trace};
    // One mistake gives one error: findings of one code at one place are told as one.
    std::map<std::pair<Location, Code>, std::vector<const Finding*>> byMark;
    for (const Finding& finding : findings) {
      if (const auto mark = classify(finding.item)) {
        byMark[{explainer.mark(explainer.exprAt(mark->second)), mark->first}].push_back(&finding);
      }
    }
    for (const auto& [mark, same] : byMark) {
      switch (mark.second) {
        case Code::IllegalFlow: problems_.push_back(explainLeak(explainer, same)); break;
        case Code::MissingFlow: problems_.push_back(explainMissingFlow(explainer, same)); break;
        case Code::EffectMismatch: problems_.push_back(explainExcess(explainer, same)); break;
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

std::vector<Problem> Workspace::problems(FileId file, Mechanism mechanism) const {
  if (!database()[file].isSettled) throw std::logic_error("problems were asked of a stale file");
  return FileReport(*this, file, mechanism).write();
}

}  // namespace dsec
