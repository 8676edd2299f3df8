#include "core/verify/search/likely_runs.h"

#include <algorithm>

namespace dsec::verify {
namespace {

// What each kind of surprise weighs, in steps.
constexpr std::uint32_t kCostOfOtherStart = 12;
constexpr std::uint32_t kCostOfChangedCell = 48;

constexpr std::size_t kOffersPerState = 8;
constexpr std::size_t kMaxRememberedCells = 64;

}  // namespace

Round roundOf(std::size_t side, const std::array<const Transition*, 2>& steps) {
  return {side, steps[side], steps[1 - side]};
}

std::uint64_t LikelyRuns::keyOf(const State& state) {
  Terms& terms = model_.terms;
  const Term both = terms.canonical(terms.make(Tag::Tuple, {}, state.threads));
  return std::uint64_t{both} << 1U | (state.parting.round == kNone ? 0U : 1U);
}

void LikelyRuns::add(State state) {
  ++offers_;
  if (number_ != kNone) {
    state.previous = number_;
    state.start = current_.start;
    state.rounds = current_.rounds + 1;
    state.surprise =
        current_.surprise + surpriseOf(0, state.steps[0]) + surpriseOf(1, state.steps[1]);
  }
  const auto number = static_cast<StateNumber>(states_.size());
  const auto [entry, isNew] = likeliest_.try_emplace(keyOf(state), number);
  if (!isNew) {
    State& known = states_[entry->second];
    if (known.isExpanded || known.surprise <= state.surprise) return;
    known.isExpanded = true;  // This one takes its place.
    entry->second = number;
  }
  queues_[0].emplace(std::uint64_t{state.surprise} << 32U | state.rounds, number);
  queues_[1].emplace(std::uint64_t{state.surprise} + state.rounds, number);
  states_.push_back(state);
  if (isNew) explorer_.meter.countState();
}

bool LikelyRuns::isOutOfStates() {
  const bool isOut = std::max({states_.size(), offers_ / kOffersPerState,
                               explorer_.cost() - costBefore_}) > maxStates_;
  explorer_.gaps.outOfStates |= isOut;
  return isOut;
}

bool LikelyRuns::advance() {
  auto& queue = queues_[turns_++ % 2];
  while (!queue.empty() && states_[queue.top().second].isExpanded) queue.pop();
  if (queue.empty() || isOutOfStates()) return false;
  number_ = queue.top().second;
  states_[number_].isExpanded = true;
  current_ = states_[number_];
  memories_.resize(states_.size());
  for (std::size_t side = 0; side < 2; ++side) {
    memories_[number_][side] =
        current_.previous == kNone
            ? std::make_shared<const Store>()
            : remembered(memories_[current_.previous][side], current_.steps[side]);
  }
  return true;
}

LikelyRuns::Memory LikelyRuns::remembered(const Memory& before, const Transition* step) {
  if (step == nullptr || step->accesses.empty()) return before;
  Store store = *before;
  for (const Access& access : step->accesses) {
    const Term name = model_.erase(access.cell);
    std::erase_if(store, [&](const Content& content) { return content.name == name; });
    store.push_back({name, access.cell, access.value});
  }
  if (store.size() > kMaxRememberedCells) {
    store.erase(store.begin(), store.end() - kMaxRememberedCells);
  }
  return std::make_shared<const Store>(std::move(store));
}

Term LikelyRuns::likelyContent(std::size_t side, Term cell) {
  const Terms& terms = model_.terms;
  const Content* content = contentOf(*memories_[number_][side], model_.erase(cell));
  if (content == nullptr) return kNone;
  // The number of a local cell in the value may have been given to another cell since.
  const bool isSafe =
      terms.cellsIn(content->value) == 0 && explorer_.contents.haveOneType(content->cell, cell);
  return isSafe ? content->value : kNone;
}

std::uint32_t LikelyRuns::surpriseOf(std::size_t side, const Transition* step) {
  if (step == nullptr) return 0;
  std::uint32_t cost = 0;
  for (const Access& access : step->accesses) {
    if (access.act != Act::Read) continue;
    if (const Content* seen = contentOf(*memories_[number_][side], model_.erase(access.cell))) {
      cost += seen->value == access.value ? 0 : kCostOfChangedCell;
    } else if (model_.terms.tag(access.cell) == Tag::Var) {
      cost += explorer_.contents.initialValue(access.cell) == access.value ? 0 : kCostOfOtherStart;
    }
  }
  return cost;
}

std::vector<Round> LikelyRuns::play() const {
  std::vector<Round> rounds;
  for (const State* state = &current_; state->previous != kNone;
       state = &states_[state->previous]) {
    rounds.push_back(roundOf(state->side, state->steps));
  }
  std::reverse(rounds.begin(), rounds.end());
  return rounds;
}

}  // namespace dsec::verify
