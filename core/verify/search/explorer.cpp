#include "core/verify/search/explorer.h"

#include <algorithm>
#include <bit>

namespace dsec::verify {
namespace {

constexpr std::size_t kMaxStepsOfOneThread = 8192;
constexpr std::size_t kMaxAbandonedSteps = 8;
constexpr std::size_t kMaxNamings = 120;
/// Leaves room between new cells, numbered from below, and made-up ones, numbered from above.
constexpr int kMaxCellsInUse = 56;

std::uint32_t lowestFreeNumber(CellSet inUse) {
  if (std::popcount(inUse) >= kMaxCellsInUse) throw TooLargeToFollow();
  return static_cast<std::uint32_t>(std::countr_one(inUse | 1U));
}

std::vector<Term> cellsMadeBy(const Transition& step) {
  std::vector<Term> cells;
  for (const Access& access : step.accesses) {
    if (access.act == Act::Create) cells.push_back(access.cell);
  }
  return cells;
}

/// Numbers the cells of an answer. A cell shares the number of one of its kind that the attack
/// makes whenever it can, since a name of its own never helps the defender.
class Numbering {
 public:
  Numbering(Model& model, std::vector<Term> own, std::vector<Term> theirs, CellSet inUse)
      : model_(model), own_(std::move(own)), theirs_(std::move(theirs)), inUse_(inUse) {
    for (const Term cell : theirs_) inUse_ |= model.terms.cellsIn(cell);
  }

  std::vector<std::vector<std::uint32_t>> all() {
    extend(inUse_);
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool areOfOneKind(Term first, Term second) const {
    return model_.terms.anonymous(model_.erase(first)) ==
           model_.terms.anonymous(model_.erase(second));
  }
  [[nodiscard]] ir::NodeId makerOf(Term cell) const {
    return model_.terms.datum(model_.terms.parts(cell)[1], 0);
  }

  void extend(CellSet inUse) {
    if (found_.size() > kMaxNamings) return;
    if (numbers_.size() == own_.size()) return found_.push_back(numbers_);
    const auto rest = own_.begin() + std::ssize(numbers_);
    const Term cell = *rest;
    std::vector<Term> partners = theirs_;
    std::erase_if(partners, [&](Term other) {
      const std::uint32_t number = model_.terms.datum(other, 0);
      return !areOfOneKind(cell, other) ||
             std::find(numbers_.begin(), numbers_.end(), number) != numbers_.end();
    });
    const auto madeElsewhere =
        std::stable_partition(partners.begin(), partners.end(),
                              [&](Term other) { return makerOf(other) == makerOf(cell); });
    const auto share = [&](Term other) { choose(model_.terms.datum(other, 0), inUse); };
    std::for_each(partners.begin(), madeElsewhere, share);
    if (std::count_if(rest, own_.end(), [&](Term other) { return areOfOneKind(cell, other); }) >
        std::ssize(partners)) {
      choose(lowestFreeNumber(inUse), inUse);
    }
    std::for_each(madeElsewhere, partners.end(), share);
  }

  void choose(std::uint32_t number, CellSet inUse) {
    numbers_.push_back(number);
    extend(inUse | CellSet{1} << number);
    numbers_.pop_back();
  }

  Model& model_;
  std::vector<Term> own_;
  std::vector<Term> theirs_;
  CellSet inUse_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::vector<std::uint32_t>> found_;
};

}  // namespace

const Content* contentOf(const Store& store, Term name) {
  const auto found = std::find_if(store.begin(), store.end(),
                                  [&](const Content& content) { return content.name == name; });
  return found == store.end() ? nullptr : &*found;
}

std::size_t defendersBreadth(Term /*cell*/, const Candidates& candidates) {
  return candidates.complete ? candidates.values.size() : 2;
}

struct Explorer::Walk {
  Store& store;
  const Breadth& breadth;
  const Visit& visit;
  const Suggest& suggest;
  CellSet created = 0;
  std::size_t steps = 0;
  std::size_t abandoned = 0;
  bool isCutShort = false;
};

bool Explorer::forEachStep(Term thread, Store& store, CellSet inUse, const Breadth& breadth,
                           const Visit& visit, const Suggest& suggest) {
  for (const Content& content : store) {
    inUse |= model.terms.cellsIn(content.cell) | model.terms.cellsIn(content.value);
  }
  Walk state{store, breadth, visit, suggest};
  walk(model.stepper.begin(thread), inUse, state);
  return !state.isCutShort;
}

bool Explorer::walk(const Transition& step, CellSet inUse, Walk& state) {
  if (step.needs == Need::Content) return tryContents(step, inUse, state);
  if (step.needs == Need::Number) {
    const std::uint32_t number = lowestFreeNumber(inUse | state.created);
    state.created ^= CellSet{1} << number;
    const bool goesOn = walk(model.stepper.feed(step, number), inUse, state);
    state.created ^= CellSet{1} << number;
    return goesOn;
  }
  meter.poll();
  ++stepsVisited_;
  gaps.endlessAtomic |= step.isAbandoned;
  gaps.tooLarge |= ++state.steps > kMaxStepsOfOneThread;
  state.isCutShort = state.steps > kMaxStepsOfOneThread ||
                     (step.isAbandoned && ++state.abandoned > kMaxAbandonedSteps);
  return !state.isCutShort && state.visit(step);
}

bool Explorer::tryContents(const Transition& step, CellSet inUse, Walk& state) {
  const Term name = model.erase(step.wanted);
  if (const Content* chosen = contentOf(state.store, name)) {
    const Term value = adapted(*chosen, step.wanted);
    return value == kNone || walk(model.stepper.feed(step, value), inUse, state);
  }
  if (std::popcount(inUse | state.created) >= kMaxCellsInUse) throw TooLargeToFollow();
  const Candidates& candidates = contents.of(step.wanted, inUse);
  if (!candidates.complete) gaps.sampledCells.insert(model.terms.anonymous(step.wanted));
  std::size_t count = candidates.values.size();
  if (state.breadth) count = std::min(count, state.breadth(step.wanted, candidates));
  const auto tryValue = [&](Term value) {
    state.store.push_back({name, step.wanted, value});
    const bool goesOn =
        walk(model.stepper.feed(step, value), inUse | model.terms.cellsIn(value), state);
    state.store.pop_back();
    return goesOn;
  };
  const Term suggested = state.suggest ? state.suggest(step.wanted) : kNone;
  if (suggested != kNone && !tryValue(suggested)) return false;
  const std::span<const Term> values = std::span(candidates.values).first(count);
  return std::all_of(values.begin(), values.end(),
                     [&](Term value) { return value == suggested || tryValue(value); });
}

Term Explorer::adapted(const Content& content, Term cell) {
  if (contents.haveOneType(content.cell, cell)) return content.value;
  for (const Term value : contents.of(cell).values) {
    if (model.erase(value) == model.erase(content.value)) return value;
  }
  gaps.sampledCells.insert(model.terms.anonymous(cell));
  return kNone;
}

std::vector<const Transition*> Explorer::namings(const Transition& answer, const Transition& attack,
                                                 CellSet inUse) {
  std::vector<Term> own = cellsMadeBy(answer);
  std::vector<Term> theirs = cellsMadeBy(attack);
  if (own.empty() || theirs.empty() || own.size() + theirs.size() == 2) return {&answer};
  for (const Access& access : answer.accesses) {
    if (access.act == Act::Read) inUse |= model.terms.cellsIn(access.value);
  }
  const auto numberings = Numbering(model, std::move(own), std::move(theirs), inUse).all();
  if (numberings.size() > kMaxNamings) {
    gaps.tooLarge = true;
    return {};
  }
  std::vector<const Transition*> steps;
  for (const std::vector<std::uint32_t>& numbers : numberings) {
    const Transition* step = &model.stepper.begin(answer.thread);
    auto number = numbers.begin();
    for (const std::uint32_t input : answer.inputs()) {
      step = &model.stepper.feed(*step, step->needs == Need::Number ? *number++ : input);
    }
    steps.push_back(step);
  }
  return steps;
}

std::size_t Explorer::cost() const {
  constexpr std::size_t kWorkPerVisit = 8;
  return (model.terms.words() + model.stepper.words()) / kWordsPerState +
         (model.stepper.work() + kWorkPerVisit * stepsVisited_) / kWorkPerState;
}

}  // namespace dsec::verify
