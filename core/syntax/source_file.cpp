#include "core/syntax/source_file.h"

#include <algorithm>

#include "core/syntax/parse.h"
#include "core/syntax/split.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

/// Declarations parsed by one job of the executor.
constexpr std::size_t kParseBatch = 128;
/// The array of start lines grows by whole blocks, so that the compiler vectorises the shift.
constexpr std::size_t kLineBlock = 16;

std::shared_ptr<const Decl> oversizedDeclaration(std::string_view text) {
  auto decl = std::make_shared<Decl>();
  decl->broken = true;
  decl->text = text;
  decl->faults.push_back({SyntaxFault::Kind::FileTooLarge});
  return decl;
}

}  // namespace

struct SourceFile::State {
  struct Slot {
    std::shared_ptr<const Decl> decl;
    std::vector<std::uint32_t> laterLines;  ///< Where its second and later lines start.
    std::uint32_t startColumn = 0;
    bool isRemoved = false;
  };
  /// Indices into `order`; `end` is exclusive.
  struct Run {
    std::size_t begin = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t size() const { return end - begin; }
  };

  std::vector<DeclId> order;
  std::vector<Slot> slots;
  /// By id, and apart from `slots`: this is all that an edit changes outside of what it touches.
  std::vector<std::uint32_t> startLines;
  std::vector<DeclId> freeIds;
  std::vector<DeclId> lastRemoved;
  std::size_t byteCount = 0;

  /// People edit one declaration at a time, so only the tree of the last one is kept.
  TreeParser parser;
  DeclId lastEdited = kNone;

  [[nodiscard]] std::string_view textAt(std::size_t index) const {
    return slots[order[index]].decl->text;
  }

  [[nodiscard]] DeclKind kindAt(std::size_t index) const { return slots[order[index]].decl->kind; }

  /// Whether its keyword starts a declaration only because of the `=` that follows.
  [[nodiscard]] bool dependsOnItsNextTokens(std::size_t index) const {
    const DeclKind kind = kindAt(index);
    return kind == DeclKind::Type || kind == DeclKind::Level || kind == DeclKind::Policy;
  }

  [[nodiscard]] Position positionOf(DeclId id, std::uint32_t offset) const {
    const Slot& slot = slots[id];
    const auto next = std::upper_bound(slot.laterLines.begin(), slot.laterLines.end(), offset);
    const auto lines = static_cast<std::uint32_t>(next - slot.laterLines.begin());
    return {startLines[id] + lines, lines == 0 ? slot.startColumn + offset : offset - *(next - 1)};
  }

  [[nodiscard]] Position endOf(DeclId id) const {
    return positionOf(id, static_cast<std::uint32_t>(slots[id].decl->text.size()));
  }

  /// The last declaration that starts at or before `position`.
  [[nodiscard]] std::size_t indexAt(Position position) const {
    const auto next = std::partition_point(order.begin(), order.end(), [&](DeclId id) {
      return Position{startLines[id], slots[id].startColumn} <= position;
    });
    return static_cast<std::size_t>(next - order.begin()) - 1;
  }

  [[nodiscard]] std::uint32_t offsetIn(DeclId id, Position position) const {
    const Slot& slot = slots[id];
    const std::string& text = slot.decl->text;
    const std::uint32_t line = position.line - startLines[id];
    if (line > slot.laterLines.size()) return static_cast<std::uint32_t>(text.size());
    const std::uint32_t start = line == 0 ? 0 : slot.laterLines[line - 1];
    auto end = static_cast<std::uint32_t>(text.size());
    if (line < slot.laterLines.size()) {
      end = slot.laterLines[line];
      while (end > start && isLineEnd(text[end - 1])) --end;
    }
    const std::uint32_t column = position.column - (line == 0 ? slot.startColumn : 0);
    std::uint32_t offset = start + std::min(column, end - start);
    while (offset > start && isContinuationByte(text[offset])) --offset;
    return offset;
  }

  /// From an offset in one declaration to an offset in another.
  [[nodiscard]] std::string textBetween(std::size_t first, std::uint32_t from, std::size_t last,
                                        std::size_t to) const {
    if (first == last) return std::string(textAt(first).substr(0, to).substr(from));
    std::string text(textAt(first).substr(from));
    for (std::size_t index = first + 1; index < last; ++index) text += textAt(index);
    return text.append(textAt(last).substr(0, to));
  }

  /// The declarations to split again when these lines change. That includes neighbours: deleting a
  /// `def` joins its text to the one above, a new `///` line joins the one below, and after an
  /// unfinished `let` a `type` becomes a name.
  [[nodiscard]] Run runAround(std::uint32_t firstLine, std::uint32_t lastLine) const {
    Run run{indexAt({firstLine, 0}), indexAt({lastLine + 1, kNone}) + 1};
    const auto keywordLine = [&](DeclId id) {
      return positionOf(id, slots[id].decl->span.begin).line;
    };
    while (run.begin > 0 && keywordLine(order[run.begin]) >= firstLine) --run.begin;
    if (run.begin > 0 && dependsOnItsNextTokens(run.begin)) --run.begin;
    if (run.end < order.size() && kindAt(run.end) == DeclKind::Type) ++run.end;
    return run;
  }

  DeclId newId() {
    if (!freeIds.empty()) {
      const DeclId id = freeIds.back();
      freeIds.pop_back();
      return id;
    }
    slots.emplace_back();
    if (slots.size() > startLines.size()) startLines.resize(startLines.size() + kLineBlock);
    return static_cast<DeclId>(slots.size() - 1);
  }

  void releaseRemoved() {
    for (const DeclId id : lastRemoved) {
      slots[id] = {};
      freeIds.push_back(id);
    }
  }

  void fill(DeclId id, std::shared_ptr<const Decl> decl) {
    slots[id].laterLines = laterLineStarts(decl->text);
    slots[id].decl = std::move(decl);
  }

  void parseAdded(const Change& change, std::span<const std::string_view> texts,
                  Executor& executor) {
    if (byteCount > kMaxSourceBytes) {
      if (!texts.empty()) fill(change.added.front(), oversizedDeclaration(texts.front()));
    } else if (texts.size() == 1 && change.removed.size() == 1) {
      if (change.removed.front() != lastEdited) parser = {};
      lastEdited = change.added.front();
      fill(lastEdited, reparseDeclaration(std::string(texts.front()), parser));
    } else {
      executor.forEach((texts.size() + kParseBatch - 1) / kParseBatch, [&](std::size_t batch) {
        const std::size_t end = std::min(texts.size(), (batch + 1) * kParseBatch);
        for (std::size_t index = batch * kParseBatch; index < end; ++index) {
          fill(change.added[index], parseDeclaration(std::string(texts[index])));
        }
      });
    }
  }

  /// Lays out `run` from `start`, and moves all that follows it.
  void layOut(Run run, Position start) {
    if (run.end < order.size()) {
      std::uint32_t endLine = start.line;
      for (std::size_t index = run.begin; index < run.end; ++index) {
        endLine += static_cast<std::uint32_t>(slots[order[index]].laterLines.size());
      }
      const std::uint32_t nextLine = startLines[order[run.end]];
      if (endLine != nextLine) shiftLines(nextLine, endLine - nextLine);
    }
    for (std::size_t index = run.begin; index < run.end; ++index) {
      const DeclId id = order[index];
      startLines[id] = start.line;
      slots[id].startColumn = start.column;
      start = endOf(id);
    }
  }

  /// `distance` wraps around to move lines up.
  void shiftLines(std::uint32_t from, std::uint32_t distance) {
    for (std::size_t block = 0; block < startLines.size(); block += kLineBlock) {
      std::uint32_t* const lines = &startLines[block];
      for (std::size_t index = 0; index < kLineBlock; ++index) {
        lines[index] += lines[index] >= from ? distance : 0;
      }
    }
  }

  /// Puts the declarations of `text` in the place of `run`. `byteCount` is already the new one.
  Change replace(Run run, std::string_view text, Executor& executor) {
    releaseRemoved();
    const Position start = run.begin == 0 ? Position() : positionOf(order[run.begin], 0);
    const std::vector<std::string_view> pieces =
        byteCount > kMaxSourceBytes ? std::vector{text} : splitDeclarations(text);

    Run old = run;
    std::span<const std::string_view> fresh = pieces;
    for (; old.size() > 0 && !fresh.empty() && textAt(old.begin) == fresh.front(); ++old.begin) {
      fresh = fresh.subspan(1);
    }
    for (; old.size() > 0 && !fresh.empty() && textAt(old.end - 1) == fresh.back(); --old.end) {
      fresh = fresh.first(fresh.size() - 1);
    }

    const auto first = order.begin() + static_cast<std::ptrdiff_t>(old.begin);
    const auto last = order.begin() + static_cast<std::ptrdiff_t>(old.end);
    Change change{{first, last}, std::vector<DeclId>(fresh.size())};
    std::generate(change.added.begin(), change.added.end(), [&] { return newId(); });
    parseAdded(change, fresh, executor);
    if (change.added.size() == old.size()) {
      std::copy(change.added.begin(), change.added.end(), first);
    } else {
      order.insert(order.erase(first, last), change.added.begin(), change.added.end());
    }
    layOut({run.begin, run.begin + pieces.size()}, start);
    lastRemoved = change.removed;
    for (const DeclId id : lastRemoved) slots[id].isRemoved = true;
    return change;
  }
};

SourceFile::SourceFile(std::string_view text, Executor& executor)
    : state_(std::make_unique<State>()) {
  replaceAll(text, executor);
}

SourceFile::SourceFile(SourceFile&& other) noexcept = default;
SourceFile& SourceFile::operator=(SourceFile&& other) noexcept = default;
SourceFile::~SourceFile() = default;

SourceFile::Change SourceFile::edit(Range range, std::string_view replacement) {
  State& state = *state_;
  if (range.end < range.start) std::swap(range.start, range.end);
  const std::size_t first = state.indexAt(range.start);
  const std::size_t last = state.indexAt(range.end);
  const std::uint32_t from = state.offsetIn(state.order[first], range.start);
  const std::uint32_t to = state.offsetIn(state.order[last], range.end);
  state.byteCount += replacement.size() - state.textBetween(first, from, last, to).size();

  const std::uint32_t lastLine = lineCount() - 1;
  State::Run run =
      state.runAround(std::min(range.start.line, lastLine), std::min(range.end.line, lastLine));
  if (state.byteCount > kMaxSourceBytes) run = {0, state.order.size()};
  std::string text = state.textBetween(run.begin, 0, first, from);
  text += replacement;
  text += state.textBetween(last, to, run.end - 1, std::string_view::npos);
  Executor thisThread;
  return state.replace(run, text, thisThread);
}

SourceFile::Change SourceFile::replaceAll(std::string_view text, Executor& executor) {
  state_->byteCount = text.size();
  return state_->replace({0, state_->order.size()}, text, executor);
}

void SourceFile::reread(DeclId id, const ScopeReader& scope) {
  TreeParser parser;
  std::shared_ptr<const Decl>& decl = state_->slots[id].decl;
  decl = reparseDeclaration(decl->text, parser, scope);
}

std::span<const DeclId> SourceFile::declarations() const { return state_->order; }

bool SourceFile::has(DeclId id) const {
  return state_->slots[id].decl != nullptr && !state_->slots[id].isRemoved;
}

const std::shared_ptr<const Decl>& SourceFile::share(DeclId id) const {
  return state_->slots[id].decl;
}

Position SourceFile::startOf(DeclId id) const {
  return {state_->startLines[id], state_->slots[id].startColumn};
}

Range SourceFile::rangeOf(DeclId id, Span span) const {
  return {state_->positionOf(id, span.begin), state_->positionOf(id, span.end)};
}

SourceFile::Place SourceFile::placeAt(Position position) const {
  const DeclId id = state_->order[state_->indexAt(position)];
  return {id, state_->offsetIn(id, position)};
}

std::uint32_t SourceFile::lineCount() const { return state_->endOf(state_->order.back()).line + 1; }

std::string SourceFile::line(std::uint32_t index) const {
  return textIn({{index, 0}, {index, kNone}});
}

std::string SourceFile::text() const {
  return state_->textBetween(0, 0, state_->order.size() - 1, std::string_view::npos);
}

std::string SourceFile::textIn(Range range) const {
  if (range.end <= range.start) return {};
  const std::size_t first = state_->indexAt(range.start);
  const std::size_t last = state_->indexAt(range.end);
  return state_->textBetween(first, state_->offsetIn(state_->order[first], range.start), last,
                             state_->offsetIn(state_->order[last], range.end));
}

}  // namespace dsec
