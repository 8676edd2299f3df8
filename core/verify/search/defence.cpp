#include "core/verify/search/defence.h"

#include <algorithm>
#include <numeric>
#include <utility>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxChoicesForOneGroup = 8192;

class DefenceBuilder {
 public:
  DefenceBuilder(const Observer& observer, const Attack& attack, CellSet inUse)
      : observer_(observer),
        explorer_(observer.explorer),
        model_(observer.model),
        attack_(attack),
        changes_(observer.changesBy(*attack.step, attack.store)),
        inUse_(inUse),
        store_(attack.store) {
    for (const Access& access : attack.step->accesses) {
      if (access.act == Act::Read) inUse_ |= model_.terms.cellsIn(access.value);
    }
  }

  Defence build(std::vector<Term> defenders) {
    std::erase_if(defenders, [&](Term thread) { return !mayMatch(thread); });
    Defence defence;
    for (const std::vector<Term>& group : groupsOf(defenders)) {
      choices_.clear();
      tried_ = 0;
      chooseSteps(group);
      if (!choices_.empty() && choices_.back().steps.empty()) {
        const Store& silencing = choices_.back().store;
        defence.store.insert(defence.store.end(), silencing.begin(), silencing.end());
      } else {
        defence.groups.push_back(std::move(choices_));
      }
    }
    return defence;
  }

 private:
  [[nodiscard]] bool mayMatch(Term thread) const {
    if (changes_.empty()) return true;
    if (thread == kNone) return false;
    const Action& action = model_.stepper.nextAction(thread);
    if (action.act == Act::Atomic) return true;
    return changes_.size() == 1 && action.act == changes_[0].act &&
           (action.act != Act::Write || model_.erase(action.cell) == changes_[0].cell);
  }

  /// The cells that the step overwrites, and whose earlier content the attacker has yet to choose.
  [[nodiscard]] std::vector<Term> openCellsOf(const Transition& step) const {
    std::vector<Term> cells = observer_.overwrittenBy(step, store_);
    std::erase_if(cells, [&](Term cell) {
      return std::any_of(changes_.begin(), changes_.end(),
                         [&](const Change& change) { return change.cell == model_.erase(cell); });
    });
    return cells;
  }

  /// The names of the cells, not yet chosen, on which the thread's answer may depend.
  std::vector<Term> namesTouchedBy(Term thread) {
    std::vector<Term> names;
    if (thread == kNone) return names;
    const Action& action = model_.stepper.nextAction(thread);
    if (action.act == Act::Read) {
      const Term name = model_.erase(action.cell);
      return contentOf(store_, name) == nullptr ? std::vector{name} : names;
    }
    explorer_.forEachStep(thread, store_, inUse_, defendersBreadth, [&](const Transition& step) {
      for (const Content& content : std::span(store_).subspan(attack_.store.size())) {
        names.push_back(content.name);
      }
      for (const Term cell : openCellsOf(step)) names.push_back(model_.erase(cell));
      return true;
    });
    return names;
  }

  std::vector<std::vector<Term>> groupsOf(const std::vector<Term>& threads) {
    if (threads.size() == 1) return {threads};
    // Each thread points to an earlier one of its group, and the first to itself.
    std::vector<std::size_t> earlier(threads.size());
    std::iota(earlier.begin(), earlier.end(), 0);
    const auto firstOf = [&](std::size_t thread) {
      while (earlier[thread] != thread) thread = earlier[thread];
      return thread;
    };
    std::vector<std::pair<Term, std::size_t>> users;
    for (std::size_t thread = 0; thread < threads.size(); ++thread) {
      for (const Term name : namesTouchedBy(threads[thread])) users.emplace_back(name, thread);
    }
    std::sort(users.begin(), users.end());
    for (std::size_t index = 1; index < users.size(); ++index) {
      if (users[index - 1].first != users[index].first) continue;
      const std::size_t one = firstOf(users[index - 1].second);
      const std::size_t other = firstOf(users[index].second);
      earlier[std::max(one, other)] = std::min(one, other);
    }
    std::vector<std::vector<Term>> groups(threads.size());
    for (std::size_t thread = 0; thread < threads.size(); ++thread) {
      groups[firstOf(thread)].push_back(threads[thread]);
    }
    std::erase(groups, std::vector<Term>());
    return groups;
  }

  // These three try each content for the group's cells, and return false once that is of no more
  // use.

  bool chooseSteps(std::span<const Term> threads) {
    if (threads.empty()) return chooseOverwritten();
    bool goesOn = true;
    const auto choose = [&](const Transition* step) {
      steps_.push_back(step);
      goesOn = chooseSteps(threads.subspan(1));
      steps_.pop_back();
      return goesOn;
    };
    if (threads[0] == kNone) return choose(nullptr);
    explorer_.forEachStep(threads[0], store_, inUse_, defendersBreadth,
                          [&](const Transition& step) { return choose(&step); });
    return goesOn;
  }

  // A write of what is there already changes nothing. The attacker avoids that by leaving the cell
  // open, unless the steps between them could write every value of its type.
  bool chooseOverwritten() {
    for (const Transition* step : steps_) {
      for (const Term cell : step == nullptr ? std::vector<Term>() : openCellsOf(*step)) {
        const Candidates& candidates = explorer_.contents.of(cell, inUse_);
        if (!candidates.complete || candidates.values.size() > steps_.size()) continue;
        return std::all_of(candidates.values.begin(), candidates.values.end(), [&](Term value) {
          store_.push_back({model_.erase(cell), cell, value});
          const bool goesOn = chooseOverwritten();
          store_.pop_back();
          return goesOn;
        });
      }
    }
    return addAnswers();
  }

  bool addAnswers() {
    if (++tried_ > kMaxChoicesForOneGroup) {
      explorer_.gaps.tooLarge = true;
      return false;
    }
    Answers answers{{}, Store(store_.begin() + std::ssize(attack_.store), store_.end())};
    for (const Transition* step : steps_) {
      if (step == nullptr || step->isAbandoned) {
        answers.steps.push_back(step);
        continue;
      }
      const std::vector<const Transition*> namings =
          explorer_.namings(*step, *attack_.step, inUse_);
      if (namings.empty()) return true;
      for (const Transition* named : namings) {
        if (observer_.releaseDiffers(*attack_.step, *named)) return true;
        if (observer_.changesBy(*named, store_) == changes_) answers.steps.push_back(named);
      }
    }
    choices_.push_back(std::move(answers));
    return !choices_.back().steps.empty();
  }

  const Observer& observer_;
  Explorer& explorer_;
  Model& model_;
  const Attack& attack_;
  const std::vector<Change> changes_;
  CellSet inUse_;

  Store store_;
  std::vector<const Transition*> steps_;
  std::vector<Answers> choices_;
  std::size_t tried_ = 0;
};

}  // namespace

Defence defenceAgainst(const Observer& observer, const Attack& attack,
                       const std::vector<Term>& defenders, CellSet inUse) {
  return DefenceBuilder(observer, attack, inUse).build(defenders);
}

bool mayRead(Explorer& explorer, Term thread, Store store, CellSet inUse, Term name) {
  bool reads = false;
  explorer.forEachStep(thread, store, inUse, defendersBreadth, [&](const Transition& /*step*/) {
    reads = contentOf(store, name) != nullptr;
    return !reads;
  });
  return reads;
}

}  // namespace dsec::verify
