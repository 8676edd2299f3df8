// The verifier against a plain reading of the definitions: whole pools, every pair of stores, every
// observer and every start, with none of the verifier's shortcuts. Only the stepper is shared.

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "core/verify/semantics/model.h"
#include "core/verify/verify.h"
#include "tests/properties/harness.h"

namespace dsec::verify {
namespace {

struct TooManyPairs : std::exception {};

/// The largest bisimulation for one observer, among the pairs that one start can reach.
class NaiveBisimulation {
 public:
  using Threads = std::multiset<Term>;
  using Pair = std::pair<Threads, Threads>;

  NaiveBisimulation(Model& model, Property property, LevelId observer,
                    std::vector<LevelId> displaced, std::size_t& pairsLeft)
      : model_(model),
        property_(property),
        observer_(observer),
        displaced_(std::move(displaced)),
        pairsLeft_(pairsLeft) {}

  bool relates(const Pair& start) {
    numberOf(start);
    // For each pair, what each challenge may be answered with.
    std::vector<std::set<std::set<std::size_t>>> challenges;
    for (std::size_t id = 0; id < pairs_.size(); ++id) {
      const Pair pair = pairs_[id];
      challenges.push_back(challengesTo(pair.first, pair.second));
      challenges.back().merge(challengesTo(pair.second, pair.first));
    }
    std::vector<bool> related(pairs_.size(), true);
    for (bool changed = true; changed;) {
      changed = false;
      for (std::size_t id = pairs_.size(); id-- > 0;) {
        for (const std::set<std::size_t>& answers : challenges[id]) {
          if (related[id] && std::none_of(answers.begin(), answers.end(),
                                          [&](std::size_t next) { return related[next]; })) {
            related[id] = false;
            changed = true;
          }
        }
      }
    }
    return related[0];
  }

 private:
  using Store = std::map<Term, Term>;
  struct Configuration {
    Threads threads;
    Store store;
    std::optional<std::pair<LevelId, DomainId>> newVisibleThread;
  };

  /// What the observer compares after a step, and the threads that go on.
  struct Outcome {
    Threads threads;
    std::pair<Store, std::optional<std::pair<LevelId, DomainId>>> seen;
  };

  std::size_t numberOf(Pair pair) {
    if (pair.second < pair.first) std::swap(pair.first, pair.second);
    const auto [entry, isNew] = numbers_.try_emplace(pair, pairs_.size());
    if (isNew && pairsLeft_-- == 0) throw TooManyPairs();
    if (isNew) pairs_.push_back(pair);
    return entry->second;
  }

  [[nodiscard]] bool isLow(PolicyId policy, LevelId level) const {
    return model_.lattice().flowsTo(model_.lattice().readers(policy, level), observer_);
  }

  [[nodiscard]] Store lowPart(Store store, PolicyId policy) const {
    std::erase_if(store,
                  [&](const auto& entry) { return !isLow(policy, model_.levelOf(entry.first)); });
    return store;
  }

  /// Over the cells that some thread is about to touch; the others cannot matter.
  std::vector<Store> allStores(const Threads& first, const Threads& second) {
    std::set<Term> cells;
    for (const Threads* threads : {&first, &second}) {
      for (const Term thread : *threads) {
        const Action& step = model_.stepper.nextAction(thread);
        if (step.act == Act::Read || step.act == Act::Write) cells.insert(model_.erase(step.cell));
      }
    }
    std::vector<Store> stores(std::size_t{1} << cells.size());
    for (std::size_t bits = 0; bits < stores.size(); ++bits) {
      for (const Term cell : cells) {
        const bool value = (bits >> stores[bits].size() & 1U) != 0;
        stores[bits][cell] = Terms::boolean(value);
      }
    }
    return stores;
  }

  Configuration after(Configuration now, Term thread, std::uint32_t fresh) {
    const Action& action = model_.stepper.nextAction(thread);
    const Transition* step = &model_.stepper.begin(thread);
    while (step->needs != Need::Nothing) {
      const bool isRead = step->needs == Need::Content;
      step =
          &model_.stepper.feed(*step, isRead ? now.store.at(model_.erase(step->wanted)) : fresh++);
    }
    for (const Access& access : step->accesses) now.store[model_.erase(access.cell)] = access.value;
    if (action.act == Act::Spawn && isLow(kNoPolicy, action.level)) {
      now.newVisibleThread = {action.level, model_.code[action.node].target};
    }
    now.threads.erase(now.threads.find(thread));
    now.threads.insert({step->next, step->child});
    now.threads.erase(Terms::kDone);
    return now;
  }

  std::set<std::set<std::size_t>> challengesTo(const Threads& movers, const Threads& others) {
    CellSet used = 1;
    for (const Term thread : movers) used |= model_.terms.cellsIn(thread);
    for (const Term thread : others) used |= model_.terms.cellsIn(thread);
    const auto fresh = static_cast<std::uint32_t>(std::countr_one(used));
    const std::vector<Store> stores = allStores(movers, others);

    std::vector<std::vector<Outcome>> replies;
    for (const Store& second : stores) replies.push_back(repliesOf({others, second, {}}, fresh));

    std::set<std::set<std::size_t>> challenges;
    for (const Term mover : movers) {
      const Action& step = model_.stepper.nextAction(mover);
      if (!step.canStep()) continue;
      const PolicyId policy =
          property_ == Property::NonDisclosure ? step.inForce : model_.allows[step.domain];
      if (std::any_of(displaced_.begin(), displaced_.end(),
                      [&](LevelId level) { return isLow(policy, level); })) {
        continue;
      }
      std::vector<Store> premises;
      for (const Store& store : stores) premises.push_back(lowPart(store, policy));
      for (std::size_t first = 0; first < stores.size(); ++first) {
        const Outcome moved = outcomeOf(after({movers, stores[first], {}}, mover, fresh));
        for (std::size_t second = 0; second < stores.size(); ++second) {
          if (premises[first] != premises[second]) continue;
          std::set<std::size_t> answers;
          for (const Outcome& reply : replies[second]) {
            if (reply.seen == moved.seen) answers.insert(numberOf({moved.threads, reply.threads}));
          }
          challenges.insert(std::move(answers));
        }
      }
    }
    return challenges;
  }

  [[nodiscard]] Outcome outcomeOf(Configuration now) const {
    return {std::move(now.threads),
            {lowPart(std::move(now.store), kNoPolicy), now.newVisibleThread}};
  }

  /// No step, or one.
  std::vector<Outcome> repliesOf(const Configuration& now, std::uint32_t fresh) {
    std::vector<Outcome> replies = {outcomeOf(now)};
    for (const Term thread : now.threads) {
      if (!model_.stepper.nextAction(thread).canStep()) continue;
      replies.push_back(outcomeOf(after(now, thread, fresh)));
    }
    return replies;
  }

  Model& model_;
  Property property_;
  LevelId observer_;
  std::vector<LevelId> displaced_;
  std::size_t& pairsLeft_;
  std::map<Pair, std::size_t> numbers_;
  std::vector<Pair> pairs_;
};

std::vector<LevelId> everyLevel(const test::Project& project) {
  Lattice& lattice = project.workspace.lattice();
  std::vector<std::vector<PrincipalId>> sets(1);
  for (const char* name : {"a", "b", "c"}) {
    if (!project.workspace.resolve(project.main, name)) continue;
    for (std::size_t index = sets.size(); index-- > 0;) {
      sets.push_back(sets[index]);
      sets.back().push_back(lattice.principal(project.main, name));
    }
  }
  std::vector<LevelId> levels = {kPublic};
  for (const std::vector<PrincipalId>& set : sets) levels.push_back(lattice.level(set));
  return levels;
}

/// Tries every way to place the threads from `index` on.
bool holdsFromEveryStart(Model& model, Property property, LevelId observer, std::size_t index,
                         const NaiveBisimulation::Pair& placed,
                         const std::vector<LevelId>& displaced, std::size_t& pairsLeft) {
  const ir::Program& program = model.code;
  if (index == program.threads.size()) {
    return NaiveBisimulation(model, property, observer, displaced, pairsLeft).relates(placed);
  }
  const DeclaredThread& thread = program.threads[index];
  for (DomainId first = 0; first < program.domains.size(); ++first) {
    for (DomainId second = 0; second < program.domains.size(); ++second) {
      const bool isActual = first == thread.domain && second == thread.domain;
      const bool looksEqual = first == second || !model.lattice().flowsTo(thread.level, observer);
      if (property == Property::NonDisclosure ? !looksEqual : !isActual) continue;
      NaiveBisimulation::Pair pair = placed;
      pair.first.insert(model.stepper.start(thread, first));
      pair.second.insert(model.stepper.start(thread, second));
      std::vector<LevelId> levels = displaced;
      if (first != second) levels.push_back(thread.level);
      if (!holdsFromEveryStart(model, property, observer, index + 1, pair, levels, pairsLeft)) {
        return false;
      }
    }
  }
  return true;
}

/// Unknown if the program is too large to decide in this way.
Verdict naiveVerdict(const test::Project& project, Property property) {
  Model model(project.workspace, project.main);
  std::size_t pairsLeft = 250;
  try {
    for (const LevelId observer : everyLevel(project)) {
      if (!holdsFromEveryStart(model, property, observer, 0, {}, {}, pairsLeft)) {
        return Verdict::Violated;
      }
    }
    return Verdict::Holds;
  } catch (const TooManyPairs&) {
    return Verdict::Unknown;
  }
}

TEST(Exactness, TheVerifierAgreesWithTheDefinitions) {
  test::Tally tally;
  const test::GeneratorOptions small = {.firstOrder = true, .maxDepth = 3, .maxThreads = 3};
  test::expectNoCounterexample(
      test::programCount() / 50 + (test::isShortRun() ? 8 : 40), small,
      [&](const std::string& program) {
        const test::Project project(program);
        for (const Property property : {Property::NonDisclosure, Property::NonInterference}) {
          const Verdict expected = naiveVerdict(project, property);
          tally.add("questions");
          tally.add("too large to compare", expected == Verdict::Unknown);
          tally.add("agreed to hold", expected == Verdict::Holds);
          tally.add("agreed to be violated", expected == Verdict::Violated);
          if (expected == Verdict::Unknown) continue;
          const Report report =
              verifyProgram(project.workspace, project.main, {.properties = {property}});
          if (report.results[0].verdict != expected) {
            return "by the definition: " + std::string(nameOf(expected)) + "\n" +
                   renderText(report);
          }
        }
        return std::string();
      });
  if (!test::hasFullTally()) return;
  tally.print();
  EXPECT_GT(tally.share("agreed to hold", "questions"), 0.2);
  EXPECT_GT(tally.share("agreed to be violated", "questions"), 0.04);
}

}  // namespace
}  // namespace dsec::verify
