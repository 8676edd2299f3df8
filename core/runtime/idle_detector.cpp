#include "core/runtime/idle_detector.h"

#include <algorithm>
#include <cstddef>
#include <unordered_set>

#include "core/runtime/equality.h"

namespace dsec::runtime {

struct CellAccess {
  enum class Kind : std::uint8_t { Saw, Created, Changed };
  Kind kind = Kind::Saw;
  Object* cell = nullptr;
  Value content;
};

/// The beginning of a round that is under way.
struct OpenRound {
  std::uint32_t base = 0;
  std::uint32_t pc = 0;
  std::vector<Value> call;
  std::uint64_t step = 0;
  std::size_t firstAccess = 0;
  /// A circle may pass through several tail calls. To find one of any length, the beginning moves
  /// up after 1, 2, 4, … calls that differ from it, as in Brent's algorithm.
  std::uint32_t patience = 1;
  std::uint32_t otherCalls = 0;

  [[nodiscard]] bool belongsWith(const IdleDetector::Head& head) const {
    return base == head.base && (call.empty() ? pc == head.pc : !head.call.empty());
  }
  [[nodiscard]] bool isRepeatedBy(const IdleDetector::Head& head) const {
    return pc == head.pc && std::equal(call.begin(), call.end(), head.call.begin(), areSurelyAlike);
  }
};

namespace {

// A watch lasts longer, and so finds longer rounds, the longer the thread has been awake.
constexpr std::uint64_t kShortestWatch = std::uint64_t{1} << 14U;
constexpr std::uint64_t kLongestWatch = std::uint64_t{1} << 18U;
constexpr std::uint64_t kStepsAwakePerStepWatched = 64;

// A rest is long enough that watching costs a busy thread little. It is also short beside the time
// for which the thread has been awake, so that one that starts to wait is soon found out.
constexpr std::uint64_t kUsualRest = 512;
constexpr std::uint64_t kStepsRestedPerStepWatched = 32;
constexpr std::uint64_t kStepsAwakePerStepRested = 4;

/// The cells on which a round depends, unless it changed one or another thread has done so since.
/// Cells that the round itself created do not count: only a change could have let them out.
std::optional<std::vector<Object*>> unchangedCells(std::span<const CellAccess> round) {
  std::unordered_set<const Object*> own;
  std::unordered_set<const Object*> listed;
  std::vector<Object*> cells;
  for (const CellAccess& access : round) {
    if (access.kind == CellAccess::Kind::Created) own.insert(access.cell);
    if (own.contains(access.cell)) continue;
    if (access.kind == CellAccess::Kind::Changed) return std::nullopt;
    if (!areSurelyAlike(access.content, access.cell->slots()[0])) return std::nullopt;
    if (listed.insert(access.cell).second) cells.push_back(access.cell);
  }
  return cells;
}

}  // namespace

struct IdleDetector::Watch {
  std::uint64_t firstStep = 0;
  std::uint64_t lastStep = 0;
  std::int64_t cellCount = 0;     ///< At its first step.
  std::vector<OpenRound> rounds;  ///< Of nested loops, the innermost last.
  std::vector<CellAccess> accesses;

  /// False if the log is full, which takes a long `atomic`.
  bool log(CellAccess::Kind kind, Object& cell) {
    accesses.push_back({kind, &cell, cell.slots()[0]});
    return accesses.size() < kLongestWatch;
  }
};

IdleDetector::IdleDetector() = default;
IdleDetector::IdleDetector(IdleDetector&&) noexcept = default;
IdleDetector& IdleDetector::operator=(IdleDetector&&) noexcept = default;
IdleDetector::~IdleDetector() = default;

std::optional<IdleRound> IdleDetector::passHead(const Head& head, std::uint64_t now,
                                                std::int64_t cellCount) {
  if (!watch_) {
    const std::uint64_t length = kShortestWatch + (now - start_) / kStepsAwakePerStepWatched;
    watch_ = std::make_unique<Watch>(Watch{now, now + std::min(length, kLongestWatch), cellCount});
  }
  std::vector<OpenRound>& rounds = watch_->rounds;
  if (rounds.empty() || !rounds.back().belongsWith(head)) {
    rounds.emplace_back();
  } else if (OpenRound& round = rounds.back(); round.isRepeatedBy(head)) {
    if (auto cells = unchangedCells(std::span(watch_->accesses).subspan(round.firstAccess))) {
      IdleRound idle{now - round.step, std::move(*cells)};
      watch_.reset();
      return idle;
    }
  } else if (++round.otherCalls < round.patience) {
    return std::nullopt;
  } else {
    round.patience *= 2;
  }
  rounds.back() = {.base = head.base,
                   .pc = head.pc,
                   .call = {head.call.begin(), head.call.end()},
                   .step = now,
                   .firstAccess = watch_->accesses.size(),
                   .patience = rounds.back().patience};
  return std::nullopt;
}

void IdleDetector::saw(Object& cell, std::uint64_t now) {
  if (!watch_->log(CellAccess::Kind::Saw, cell)) rest(now);
}

void IdleDetector::created(Object& cell, std::uint64_t now) {
  if (!watch_->log(CellAccess::Kind::Created, cell)) rest(now);
}

void IdleDetector::changed(Object& cell, std::uint64_t now) {
  const bool mayBeOwn = !isVar(cell) && numberOf(cell) > watch_->cellCount;
  if (!mayBeOwn || !watch_->log(CellAccess::Kind::Changed, cell)) rest(now);
}

void IdleDetector::leftLoop(std::uint32_t base, std::uint32_t head) {
  std::vector<OpenRound>& rounds = watch_->rounds;
  if (!rounds.empty() && rounds.back().belongsWith({base, head})) rounds.pop_back();
}

void IdleDetector::leftCall(std::uint32_t base) {
  std::vector<OpenRound>& rounds = watch_->rounds;
  if (!rounds.empty() && rounds.back().base == base) rounds.pop_back();
}

void IdleDetector::endedTurn(std::uint64_t now) {
  if (now > watch_->lastStep) rest(now);
}

void IdleDetector::rest(std::uint64_t now) {
  if (!watch_) return;
  nextWatch_ = now + std::min(kUsualRest + (now - watch_->firstStep) * kStepsRestedPerStepWatched,
                              (now - start_) / kStepsAwakePerStepRested);
  watch_.reset();
}

void IdleDetector::restart(std::uint64_t now) {
  watch_.reset();
  start_ = nextWatch_ = now;
}

void IdleDetector::mark(Heap& heap) const {
  if (!watch_) return;
  for (const OpenRound& round : watch_->rounds) heap.mark(round.call);
  for (const CellAccess& access : watch_->accesses) heap.markCell(*access.cell, access.content);
}

}  // namespace dsec::runtime
