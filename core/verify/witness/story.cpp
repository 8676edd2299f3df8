#include "core/verify/witness/story.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <vector>

namespace dsec::verify {
namespace {

using Mark = WitnessStep::Mark;

/// What the runs do side by side.
struct Row {
  std::vector<const Event*> events;  ///< Null where a run does nothing.
  bool isMarked = false;
  bool isKept = false;  ///< However long the runs are.
};

/// How many rows to tell of a long stretch between two that are kept.
struct Brevity {
  std::size_t atStart;
  std::size_t afterMark;
  std::size_t beforeKept;
};
constexpr Brevity kWholeProgram = {6, 10, 6};
constexpr Brevity kOneDiagnostic = {0, 1, 0};

/// For each marked event inside a def, the call in a thread's own text that led there.
std::set<const Event*> callsLeadingToMarks(const Model& model, const std::vector<Event>& run) {
  std::set<const Event*> calls;
  std::set<std::string> waiting;
  for (auto event = run.rbegin(); event != run.rend(); ++event) {
    if (event->action.node == kNone) continue;
    if (event->mark != Mark::None) waiting.insert(event->thread);
    const DeclRef decl = model.code[event->action.node].decl;
    if (model.workspace.decl(decl).kind != DeclKind::Thread) continue;
    if (waiting.erase(event->thread) > 0 && event->action.act == Act::Call) calls.insert(&*event);
  }
  return calls;
}

/// A call or a round of a loop is told only where the other run does something else, since that is
/// where their times come to differ.
bool isWorthTelling(const Event& event, bool runsDiffer) {
  switch (event.action.act) {
    case Act::Call:
    case Act::Round: return runsDiffer;
    case Act::EnterFlow:
    case Act::EndAtomic: return false;
    case Act::Finished:
    case Act::Refused:
    case Act::Cut:
    case Act::Atomic:
    case Act::Test:
    case Act::Read:
    case Act::Write:
    case Act::Create:
    case Act::Spawn:
    case Act::Diverge:
    case Act::Branch: return true;
  }
  return true;
}

/// The last events of the runs share the last row, if they are in the last round.
std::vector<Row> rowsOf(const Model& model, std::span<const std::vector<Event>> runs) {
  std::map<std::uint32_t, std::vector<std::vector<const Event*>>> rounds;
  std::set<const Event*> leadingCalls;
  for (std::size_t side = 0; side < runs.size(); ++side) {
    leadingCalls.merge(callsLeadingToMarks(model, runs[side]));
    for (const Event& event : runs[side]) {
      rounds.try_emplace(event.round, runs.size()).first->second[side].push_back(&event);
    }
  }
  const Row empty{std::vector<const Event*>(runs.size())};
  std::vector<Row> rows;
  Row ending = empty;
  for (const auto& [round, sides] : rounds) {
    const bool runsDiffer = sides.front().empty() || sides.back().empty() ||
                            sides.front()[0]->action.node != sides.back()[0]->action.node;
    const bool leadsToMark = std::any_of(sides.begin(), sides.end(), [&](const auto& events) {
      return !events.empty() && leadingCalls.contains(events[0]);
    });
    const std::size_t first = rows.size();
    for (std::size_t side = 0; side < runs.size(); ++side) {
      std::size_t next = first;
      for (const Event* event : sides[side]) {
        if (round == rounds.rbegin()->first && event == &runs[side].back()) {
          ending.events[side] = event;
        } else if (isWorthTelling(*event, runsDiffer || leadsToMark)) {
          Row& row = next == rows.size() ? rows.emplace_back(empty) : rows[next];
          row.events[side] = event;
          row.isMarked |= event->mark != Mark::None;
          row.isKept |= row.isMarked || leadingCalls.contains(event);
          ++next;
        }
      }
    }
  }
  ending.isKept = true;
  rows.push_back(ending);
  return rows;
}

/// Puts rows into words, as the steps of a witness.
class RowTeller {
 public:
  RowTeller(const Narrator& narrator, std::vector<WitnessRun>& runs)
      : narrator_(narrator), runs_(runs), latest_(runs.size()) {}

  void tell(std::span<const Row> rows, Brevity brevity) {
    const auto isKept = [](const Row& row) { return row.isKept; };
    for (std::size_t head = brevity.atStart; !rows.empty();) {
      auto count =
          static_cast<std::size_t>(std::find_if(rows.begin(), rows.end(), isKept) - rows.begin());
      if (count > head + brevity.beforeKept + 2) {
        for (const Row& row : rows.first(head)) tellRow(row);
        tellGap(rows.subspan(head, count - head - brevity.beforeKept));
        rows = rows.subspan(count - brevity.beforeKept);
        count = brevity.beforeKept;
      }
      for (const Row& row : rows.first(count + 1)) tellRow(row);
      head = rows[count].isMarked ? brevity.afterMark : 0;
      rows = rows.subspan(count + 1);
    }
  }

 private:
  void tellRow(const Row& row) {
    for (std::size_t side = 0; side < runs_.size(); ++side) {
      if (row.events[side] != nullptr) tellEvent(side, *row.events[side]);
    }
    ++row_;
  }

  void tellGap(std::span<const Row> rows) {
    for (std::size_t side = 0; side < runs_.size(); ++side) {
      std::vector<const Event*> events;
      for (const Row& row : rows) {
        if (row.events[side] != nullptr) events.push_back(row.events[side]);
      }
      if (events.empty()) continue;
      tellEvent(side, *events[0]);
      if (events.size() == 1) continue;
      runs_[side].steps.back().action = fmt::format("… {} more steps", events.size());
      runs_[side].steps.back().isGap = true;
      for (const Event* event : events) latest_[side][event->thread] = event;
    }
    ++row_;
  }

  /// The end of a thread has no place of its own, and is shown where the thread last was.
  void tellEvent(std::size_t side, const Event& event) {
    const Event*& latest = latest_[side][event.thread];
    if (event.action.node != kNone) latest = &event;
    if (latest == nullptr) return;
    WitnessStep step = narrator_.place(latest->action);
    step.thread = event.thread;
    step.action = narrator_.action(event.action);
    step.mark = event.mark;
    step.row = row_;
    runs_[side].steps.push_back(std::move(step));
  }

  const Narrator& narrator_;
  std::vector<WitnessRun>& runs_;
  std::vector<std::map<std::string, const Event*>> latest_;  ///< By run and thread.
  std::uint32_t row_ = 0;
};

const Event& partingOf(const std::vector<Event>& run) {
  return *std::find_if(run.begin(), run.end(),
                       [](const Event& event) { return event.mark == Mark::Parts; });
}

class LeakStory {
 public:
  LeakStory(Model& model, Property property, const Leak& leak, const ReplayedLeak& replayed)
      : model_(model), narrator_(model), property_(property), leak_(leak), replayed_(replayed) {}

  Witness tell() {
    Witness witness{narrator_.level(leak_.observer),
                    describeParting() + " " + describeEnding() + explainChangedCell(),
                    {{title(0), {}}, {title(1), {}}}};
    RowTeller(narrator_, witness.runs)
        .tell(rowsOf(model_, replayed_.runs), leak_.focus ? kOneDiagnostic : kWholeProgram);
    return witness;
  }

 private:
  [[nodiscard]] std::string describeParting() const {
    const Event& parting = partingOf(replayed_.runs[0]);
    const Action& first = parting.action;
    const Action& second = partingOf(replayed_.runs[1]).action;
    const std::string line = narrator_.lineOf(first.node);
    if (first.act == Act::Test) {
      return fmt::format(
          "The runs part at {}, where `{}` tests its domain: it is at {} in run 1 and at {} "
          "in run 2, and {} may not know which.",
          line, parting.thread, domainOf(first), domainOf(second), observerName());
    }
    return fmt::format("The runs part at {}, where {} holds {} in run 1 and {} in run 2. {}", line,
                       narrator_.value(first.cell), narrator_.value(first.value),
                       narrator_.value(second.value), whyHidden(first));
  }

  [[nodiscard]] const std::string& domainOf(const Action& action) const {
    return model_.code.domains[action.domain].name;
  }

  [[nodiscard]] std::string observerName() const {
    return leak_.observer == kPublic ? "the public" : narrator_.level(leak_.observer);
  }

  [[nodiscard]] std::string whyHidden(const Action& read) const {
    const std::string level = narrator_.level(read.level);
    if (property_ == Property::NonInterference) {
      return fmt::format("Its level is {}, and {} does not allow that to flow to {}.", level,
                         domainOf(read), observerName());
    }
    return fmt::format("Its level is {}, and no policy in force lets that flow to {}.", level,
                       observerName());
  }

  [[nodiscard]] std::string describeEnding() const {
    const std::size_t side = replayed_.writer;
    const Event& last = replayed_.runs[side].back();
    const Event& other = replayed_.hasCounterpart ? replayed_.runs[1 - side].back() : last;
    std::string instead = "does not exist";
    if (replayed_.hasCounterpart) instead = narrator_.action(other.action);
    if (replayed_.hasCounterpart && other.action.node != kNone) {
      instead = fmt::format("is at {}, where it {}", narrator_.lineOf(other.action.node), instead);
    }
    return fmt::format(
        "Then, at {}, run {} {}, which {} can see. Run {} cannot match that: its `{}` {}.",
        narrator_.lineOf(last.action.node), side + 1, narrator_.action(last.action), observerName(),
        2 - side, other.thread, instead);
  }

  /// A read that contradicts an earlier step of its run looks like a mistake unless it is
  /// explained.
  [[nodiscard]] std::string explainChangedCell() const {
    for (const std::vector<Event>& run : replayed_.runs) {
      std::map<Term, Term> store;
      for (const Event& event : run) {
        const Action& action = event.action;
        if (action.cell == kNone || action.value == kNone) continue;
        const Term cell = model_.erase(action.cell);
        const Term content = model_.erase(action.value);
        if (action.act == Act::Read && store.contains(cell) && store[cell] != content) {
          return fmt::format(
              " The content of {} changes before it is read at {}: the property must hold whatever "
              "other threads write between two steps.",
              narrator_.value(action.cell), narrator_.lineOf(action.node));
        }
        store[cell] = content;
      }
    }
    return "";
  }

  [[nodiscard]] std::string title(std::size_t side) const {
    std::string moved;
    for (const Placement& placement : leak_.start) {
      const DomainId declared = placement.thread->domain;
      if (placement.domains == std::array{declared, declared}) continue;
      moved += fmt::format(", {} starting at {}", placement.thread->name,
                           model_.code.domains[placement.domains[side]].name);
    }
    return fmt::format("Run {}{}", side + 1, moved);
  }

  Model& model_;
  Narrator narrator_;
  Property property_;
  const Leak& leak_;
  const ReplayedLeak& replayed_;
};

}  // namespace

Witness leakWitness(Model& model, Property property, const Leak& leak,
                    const ReplayedLeak& replayed) {
  return LeakStory(model, property, leak, replayed).tell();
}

Witness unconfinedWitness(Model& model, const ReplayedRun& run) {
  const Narrator narrator(model);
  const Event& last = run.events.back();
  const PolicyId allows = model.allows[last.action.domain];
  const bool endsInFlow = last.action.act == Act::EnterFlow;
  Witness witness{
      "",
      fmt::format("`{}` runs at {}, which allows {}. Yet the `flow` at {} puts {} in force{}.",
                  last.thread, model.code.domains[last.action.domain].name,
                  allows == kNoPolicy ? "no flows" : "only " + narrator.policy(allows),
                  narrator.lineOf(run.flow), narrator.policy(model.code[run.flow].policy),
                  endsInFlow ? "" : " for its step at " + narrator.lineOf(last.action.node)),
      {{"Run", {}}}};
  RowTeller(narrator, witness.runs)
      .tell(rowsOf(model, {&run.events, 1}), endsInFlow ? Brevity{0, 0, 3} : kWholeProgram);
  return witness;
}

std::string sourceOf(Model& model, const ReplayedLeak& replayed) {
  const Narrator narrator(model);
  const Action& action = partingOf(replayed.runs[0]).action;
  const std::string what = action.act == Act::Test ? "the thread's position, tested"
                                                   : narrator.value(action.cell) + ", read";
  return what + " at " + narrator.lineOf(action.node);
}

}  // namespace dsec::verify
