#include "core/verify/search/game.h"

#include <algorithm>
#include <bit>

namespace dsec::verify {

bool Game::excuses(const Redex& step) const {
  return std::any_of(displaced_.begin(), displaced_.end(),
                     [&](LevelId position) { return observer_.mayLearn(step, position); });
}

Pool Game::poolOf(std::vector<Term> threads) const {
  std::erase_if(threads, [&](Term thread) { return observer_.ignores(thread); });
  std::sort(threads.begin(), threads.end());
  return threads;
}

// A number is free again once no thread mentions its cell, which keeps loops that allocate finite.
Game::FreshNames Game::freshNames(const Pools& pools) const {
  CellSet inUse = 0;
  for (const Pool& pool : pools) {
    for (const Term thread : pool) inUse |= machine_.program.terms.cellsIn(thread);
  }
  CellSet free = ~(inUse | 1U);
  const auto take = [&] {
    const CellSet lowest = free & (~free + 1);
    free ^= lowest;
    return lowest;
  };
  const CellSet created = take();
  const CellSet first = take();
  const CellSet second = take();
  if (second == 0) throw TooLarge();
  return {static_cast<std::uint32_t>(std::countr_zero(created)), inUse | first | second};
}

std::vector<Attack> Game::attacks(const Pools& pools) const {
  const FreshNames names = freshNames(pools);
  std::vector<Attack> found;
  for (std::size_t side = 0; side < (pools[0] == pools[1] ? 1 : 2); ++side) {
    Term previous = kNone;
    for (const Term thread : pools[side]) {
      const Redex& step = machine_.stepper.redex(thread);
      if (std::exchange(previous, thread) == thread || !step.canStep() || excuses(step)) continue;
      if (step.act != Act::Read) {
        found.push_back({side, {thread, step.act == Act::Create ? names.created : 0}});
        continue;
      }
      for (const Term value : observer_.contents.of(step.cell, names.offered).values) {
        found.push_back({side, {thread, value}});
      }
    }
  }
  return found;
}

// The attacker's twin, the threads that only the defender has, standing still, then the rest.
std::vector<Term> Game::defenders(const Pools& pools, const Attack& attack) const {
  const Pool& attackers = pools[attack.side];
  const CodeId code = machine_.stepper.redex(attack.move.thread).code;
  std::vector<std::pair<int, Term>> ranked = {{3, kNone}};
  for (const Term thread : pools[1 - attack.side]) {
    const Redex& step = machine_.stepper.redex(thread);
    if (ranked.back().second == thread || !step.canStep()) continue;
    const bool isShared = std::binary_search(attackers.begin(), attackers.end(), thread);
    const int unsharedRank = step.code == code ? 1 : 2;
    ranked.emplace_back(thread == attack.move.thread ? 0 : isShared ? 4 : unsharedRank, thread);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<Term> threads;
  threads.reserve(ranked.size());
  for (const auto& [rank, thread] : ranked) threads.push_back(thread);
  return threads;
}

std::optional<std::vector<Answers>> Game::defence(const Pools& pools, const Attack& attack) const {
  const FreshNames names = freshNames(pools);
  const std::optional<Change> change =
      observer_.changeBy(machine_.stepper.redex(attack.move.thread));
  std::vector<Move> direct;
  std::vector<CellUsers> byCell;
  bool cellComesFirst = false;
  for (const Term thread : defenders(pools, attack)) {
    if (thread == kNone) {
      if (!change) direct.emplace_back();
      continue;
    }
    const Redex& step = machine_.stepper.redex(thread);
    const std::optional<Change> own = observer_.changeBy(step);
    // A visible write changes nothing, and so answers a silent step, if its value is there already.
    if (!change && (step.act == Act::Read || (own && step.act == Act::Write))) {
      const Term name = machine_.erase(step.cell);
      const auto users = std::find_if(byCell.begin(), byCell.end(),
                                      [&](const CellUsers& each) { return each.name == name; });
      cellComesFirst |= direct.empty();
      (users == byCell.end() ? byCell.emplace_back(CellUsers{name, {}}) : *users)
          .threads.push_back(thread);
    } else if (own == change) {
      direct.push_back({thread, step.act == Act::Create ? names.created : 0});
    }
  }

  std::vector<Answers> groups = {{std::move(direct)}};
  for (const CellUsers& users : byCell) {
    std::optional<Answers> answers = answersAt(users, attack, names.offered);
    if (!answers) return std::nullopt;
    const bool attackerAvoidsAll =
        std::any_of(answers->begin(), answers->end(), [](const auto& row) { return row.empty(); });
    if (attackerAvoidsAll) continue;
    const bool isFirst = cellComesFirst && &users == byCell.data();
    groups.insert(isFirst ? groups.begin() : groups.end(), std::move(*answers));
  }
  return groups;
}

// What the users of a cell can answer if it holds `content`, a candidate of `cell`.
std::optional<std::vector<Move>> Game::answersFinding(const CellUsers& users, Term cell,
                                                      Term content) const {
  Terms& terms = machine_.program.terms;
  const auto looksAlike = [&](Term value) {
    return machine_.erase(value) == machine_.erase(content);
  };
  std::vector<Move> row;
  for (const Term thread : users.threads) {
    const Redex& step = machine_.stepper.redex(thread);
    if (step.act == Act::Write) {
      if (looksAlike(step.value)) row.push_back({thread, 0});
    } else if (!observer_.contents.dependsOnOrigin(cell) ||
               terms.anonymous(cell) == terms.anonymous(step.cell)) {
      row.push_back({thread, content});
    } else {
      // The same name, but made elsewhere: only its own candidates are known to have its type.
      const std::vector<Term>& own = observer_.contents.of(step.cell).values;
      const auto found = std::find_if(own.begin(), own.end(), looksAlike);
      if (found == own.end()) return std::nullopt;
      row.push_back({thread, *found});
    }
  }
  return row;
}

std::optional<Answers> Game::answersAt(const CellUsers& users, const Attack& attack,
                                       CellSet names) const {
  const Redex& step = machine_.stepper.redex(attack.move.thread);
  if (step.act == Act::Read && machine_.erase(step.cell) == users.name &&
      observer_.mayLearn(step, step.level)) {
    std::optional<std::vector<Move>> row = answersFinding(users, step.cell, attack.move.input);
    return row ? std::optional(Answers{std::move(*row)}) : std::nullopt;
  }

  const auto reader = std::find_if(users.threads.begin(), users.threads.end(), [&](Term thread) {
    return machine_.stepper.redex(thread).act == Act::Read;
  });
  const bool isRead = reader != users.threads.end();
  const Term cell = machine_.stepper.redex(isRead ? *reader : users.threads[0]).cell;
  const Candidates& candidates = observer_.contents.of(cell, names);
  if (!isRead && !candidates.complete) return Answers(1);
  Answers answers;
  for (const Term content : candidates.values) {
    // Samples prove nothing anyway: each of the attacker's against two is enough to find leaks.
    if (!candidates.complete && answers.size() == 2) break;
    if (auto row = answersFinding(users, cell, content)) answers.push_back(std::move(*row));
  }
  return answers.empty() ? std::nullopt : std::optional(std::move(answers));
}

Successor Game::successor(const Move& move) const {
  return machine_.stepper.step(move.thread, move.input);
}

Pools Game::after(Pools pools, const Attack& attack, const Move& answer) const {
  const auto play = [&](Pool& pool, const Move& move) {
    if (move.thread == kNone) return;
    pool.erase(std::lower_bound(pool.begin(), pool.end(), move.thread));
    const Successor next = successor(move);
    for (const Term thread : {next.next, next.child}) {
      if (observer_.ignores(thread)) continue;
      pool.insert(std::lower_bound(pool.begin(), pool.end(), thread), thread);
    }
  };
  play(pools[attack.side], attack.move);
  play(pools[1 - attack.side], answer);
  return pools;
}

}  // namespace dsec::verify
