#include "core/security/unused_flows.h"

#include <algorithm>

namespace dsec {
namespace {

constexpr std::size_t kStepsForUnusedFlows = 8'000'000;
constexpr std::size_t kRerunsOfAnySize = 4;

class UnusedFlowSearch {
 public:
  UnusedFlowSearch(Analysis& checked, std::span<const Scheme> schemes)
      : checked_(checked),
        schemes_(schemes),
        steps_(kStepsForUnusedFlows + kRerunsOfAnySize * checked.solver.budget().spent()) {}

  // Less policy only ever adds errors, so flows that can go together can each go alone.
  void search(std::span<const Site> flows) {
    if (flows.empty() || spent_ > steps_) return;
    if (canAllGo(flows)) {
      unused.insert(unused.end(), flows.begin(), flows.end());
    } else if (flows.size() > 1) {
      search(flows.first(flows.size() / 2));
      search(flows.subspan(flows.size() / 2));
    }
  }

  std::vector<Site> unused;

 private:
  bool canAllGo(std::span<const Site> flows) {
    Analysis trial(checked_.solver.catalogue(), checked_.types.shapes(), checked_.group,
                   {.weakened = checked_.options.weakened, .idleFlows = flows});
    bool isSame = true;
    try {
      trial.analyseDeclarations();
      trial.solver.forEachFact(trial.findings, [&](const Solver::Fact& fact) {
        isSame &= fact.item.kind == Item::Kind::Migrates;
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
                      implies(lattice, known.item, entry.item);
             });
    });
  }

  Analysis& checked_;
  std::span<const Scheme> schemes_;
  std::size_t steps_;
  std::size_t spent_ = 0;
};

}  // namespace

std::vector<Site> findUnusedFlows(Analysis& checked, std::span<const Scheme> schemes,
                                  std::span<const Site> candidates) {
  UnusedFlowSearch search(checked, schemes);
  search.search(candidates);
  return std::move(search.unused);
}

}  // namespace dsec
