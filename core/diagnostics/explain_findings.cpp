// Decides which diagnostic each finding of the security rules is, and where it goes.

#include <algorithm>
#include <map>

#include "core/diagnostics/explainer.h"
#include "core/diagnostics/leak.h"

namespace dsec {
namespace {

struct Classified {
  DiagnosticCode code;
  GroupExprId site;
};

/// Nothing for what is left to run time under this mechanism.
std::optional<Classified> classify(const Catalogue& catalogue, const Item& item,
                                   Mechanism mechanism) {
  if (item.bound != kNone) return {{DiagnosticCode::EffectMismatch, item.valueSite}};
  if (item.kind == Item::Kind::Demand) return {{DiagnosticCode::IllegalFlow, item.site}};
  if (item.kind == Item::Kind::NotAtomic) return {{DiagnosticCode::NotAtomic, item.site}};
  if (item.kind == Item::Kind::Requires) return {{DiagnosticCode::MissingFlow, item.site}};
  if (mechanism != Mechanism::Static) {
    if (!catalogue.domainAt(item.elsewhere.domain).isKnown) return std::nullopt;
    if (item.elsewhere.origin != kThreadStart) {
      return {{DiagnosticCode::RefusedMigration, item.spawnSite}};
    }
  }
  return {{DiagnosticCode::UnconfinedFlow, item.site}};
}

/// A read that reaches a write through time alone, or one that exceeds a `termination` bound.
bool isOfTimeAlone(const Finding* finding) {
  const Item& item = finding->item;
  if (item.bound != kNone) return item.kind == Item::Kind::Wait;
  return item.kind == Item::Kind::Demand && item.isTiming;
}

Problem explainAs(DiagnosticCode code, const Explainer& explainer,
                  std::span<const Finding* const> findings) {
  if (code == DiagnosticCode::IllegalFlow) return explainLeak(explainer, findings);
  if (code == DiagnosticCode::MissingFlow) return explainMissingFlow(explainer, findings);
  if (code == DiagnosticCode::EffectMismatch) return explainExcess(explainer, findings);
  if (code == DiagnosticCode::NotAtomic) return explainNotAtomic(explainer, findings);
  return explainRefusal(explainer, findings, code);
}

}  // namespace

std::vector<Problem> explainFindings(const Explainer& explainer, std::span<const Finding> findings,
                                     Mechanism mechanism, Timing timing) {
  // One mistake gives one error: findings of one code at one place are told as one.
  std::map<std::pair<Location, DiagnosticCode>, std::vector<const Finding*>> byMark;
  for (const Finding& finding : findings) {
    const auto kind = classify(explainer.workspace.database().catalogue, finding.item, mechanism);
    if (!kind) continue;
    const ExprId mark = kind->code == DiagnosticCode::IllegalFlow ? markOfLeak(explainer, finding)
                                                                  : explainer.exprAt(kind->site);
    byMark[{explainer.mark(mark), kind->code}].push_back(&finding);
  }
  std::vector<Problem> problems;
  problems.reserve(byMark.size());
  for (auto& [mark, same] : byMark) {
    const bool isWarning =
        timing == Timing::Warn && std::all_of(same.begin(), same.end(), isOfTimeAlone);
    if (timing == Timing::Warn && !isWarning) std::erase_if(same, isOfTimeAlone);
    Diagnostic& words = problems.emplace_back(explainAs(mark.second, explainer, same)).diagnostic;
    if (isWarning) {
      words.code = DiagnosticCode::TimingLeak;
      words.leak = LeakKind::Termination;
    }
  }
  return problems;
}

}  // namespace dsec
