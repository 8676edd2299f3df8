#include "core/security/unused_flows.h"

#include <algorithm>

namespace dsec {
namespace {

constexpr std::size_t kStepsForUnusedFlows = 8'000'000;
constexpr std::size_t kRerunsOfAnySize = 4;

/// Like `implies`, but knows that a pair is of no use to a read if it leads to one who can read it
/// already, whatever policy a caller adds.
bool isAsStrict(Lattice& lattice, const Item& strict, const Item& lenient) {
  if (implies(lattice, strict, lenient)) return true;
  if (!strict.hasRead() || strict.source.kind() != Atom::Kind::Level) return false;
  const LevelId readers = lattice.readers(lenient.inForce, strict.source.id());
  const auto extra = lattice.pairsOf(lattice.uncovered(lenient.inForce, strict.inForce));
  return readers == kNobody || std::all_of(extra.begin(), extra.end(), [&](FlowPair pair) {
           return lattice.flowsTo(readers, lattice.level({pair.to}));
         });
}

class UnusedFlowSearch {
 public:
  UnusedFlowSearch(Analysis& checked, std::span<const Scheme> schemes,
                   const std::vector<bool>& hasErrors)
      : checked_(checked),
        schemes_(schemes),
        hasErrors_(hasErrors),
        steps_(kStepsForUnusedFlows + kRerunsOfAnySize * checked.solver.budget().spent()) {}

  // Less policy only ever adds errors, so flows that can go together can each go alone.
  void search(std::span<const GroupExprId> flows) {
    if (flows.empty() || spent_ > steps_) return;
    if (canAllGo(flows)) {
      unused.insert(unused.end(), flows.begin(), flows.end());
    } else if (flows.size() > 1) {
      search(flows.first(flows.size() / 2));
      search(flows.subspan(flows.size() / 2));
    }
  }

  std::vector<GroupExprId> unused;

 private:
  bool canAllGo(std::span<const GroupExprId> flows) {
    // Only tracing tells whose an error is.
    const bool traces = std::find(hasErrors_.begin(), hasErrors_.end(), true) != hasErrors_.end();
    Analysis trial(checked_.solver.catalogue(), checked_.types.shapes(), checked_.group,
                   {.isTracing = traces,
                    .weakened = checked_.options.weakened,
                    .detail = checked_.options.detail,
                    .idleFlows = flows});
    bool isSame = true;
    try {
      trial.analyseDeclarations();
      trial.solver.forEachFact(trial.findings, [&](const Solver::Fact& fact) {
        isSame &= fact.item.kind == Item::Kind::Migrates ||
                  (traces && hasErrors_[trial.ownerOf(fact.item)]);
      });
      for (std::size_t member = 0; isSame && member < schemes_.size(); ++member) {
        isSame = saysNoMore(trial.schemeOf(member).effects, schemes_[member].effects);
      }
    } catch (const TooLarge&) {
      isSame = false;
    }
    spent_ += trial.solver.budget().spent() + 4 * expressionCount(checked_.group);
    return isSame;
  }

  bool saysNoMore(const EffectScheme& trial, const EffectScheme& original) {
    if (trial == original) return true;
    Lattice& lattice = checked_.solver.catalogue().lattice;
    return std::all_of(trial.entries.begin(), trial.entries.end(), [&](const auto& entry) {
      spent_ += original.entries.size();
      return spent_ <= steps_ &&
             std::any_of(original.entries.begin(), original.entries.end(), [&](const auto& known) {
               return known.slot == entry.slot && known.item.isLike(entry.item) &&
                      isAsStrict(lattice, known.item, entry.item);
             });
    });
  }

  Analysis& checked_;
  std::span<const Scheme> schemes_;
  const std::vector<bool>& hasErrors_;
  std::size_t steps_;
  std::size_t spent_ = 0;
};

}  // namespace

std::vector<GroupExprId> findUnusedFlows(Analysis& checked, std::span<const Scheme> schemes,
                                         std::span<const GroupExprId> candidates,
                                         const std::vector<bool>& hasErrors) {
  UnusedFlowSearch search(checked, schemes, hasErrors);
  search.search(candidates);
  return std::move(search.unused);
}

}  // namespace dsec
