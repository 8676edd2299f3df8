#include "core/ide/fixes/trial.h"

#include <algorithm>
#include <set>

#include "core/text/lines.h"

namespace dsec::ide::fixes {
namespace {

Position endOfInserted(Position start, std::string_view text) {
  const std::uint32_t lines = countLineEnds(text);
  const auto lastLine = static_cast<std::uint32_t>(text.size() - (text.find_last_of("\r\n") + 1));
  return {start.line + lines, lines == 0 ? start.column + lastLine : lastLine};
}

/// Absent if the text at `position` is replaced.
std::optional<Position> movedBy(std::span<const TextEdit> edits, Position position) {
  for (auto edit = edits.rbegin(); edit != edits.rend(); ++edit) {
    const auto [start, end] = edit->range;
    if (position < start) continue;
    if (position < end) return std::nullopt;
    const Position newEnd = endOfInserted(start, edit->text);
    if (position.line == end.line) position.column = position.column - end.column + newEnd.column;
    position.line = position.line - end.line + newEnd.line;
  }
  return position;
}

/// All of `edits` as one, so that the workspace never parses a half-made change.
TextEdit joined(const SourceFile& source, std::span<const TextEdit> edits) {
  TextEdit whole{{edits.front().range.start, edits.front().range.start}, ""};
  for (const TextEdit& edit : edits) {
    whole.text += source.textIn({whole.range.end, edit.range.start}) + edit.text;
    whole.range.end = edit.range.end;
  }
  return whole;
}

bool areInOrder(std::span<const TextEdit> edits) {
  return std::adjacent_find(edits.begin(), edits.end(), [](const auto& left, const auto& right) {
           return right.range.start < left.range.end || right.range.start == left.range.start;
         }) == edits.end();
}

}  // namespace

std::optional<Trial::Problems> Trial::problemsOf(FileId file) {
  if (!workspace_.update(file, stop_)) return std::nullopt;
  const CheckRules rules = rulesOf_(file);
  return cache_.problems(workspace_, file, rules.mechanism, rules.timing, stop_);
}

Trial::Outcome Trial::run(FileId edited, const std::vector<TextEdit>& edits,
                          std::span<const Diagnostic> targets) {
  Outcome outcome;
  if (edits.empty() || !areInOrder(edits) || (stop_ && stop_())) return outcome;
  if (!workspace_.update(home_, stop_)) return outcome;
  const std::vector<FileId> files = affectedBy(edited);
  if (!std::all_of(files.begin(), files.end(), [this](FileId file) { return remember(file); })) {
    return outcome;
  }

  const TextEdit change = joined(workspace_.source(edited), edits);
  const TextEdit undo{{change.range.start, endOfInserted(change.range.start, change.text)},
                      workspace_.source(edited).textIn(change.range)};
  workspace_.edit(edited, change.range, change.text);
  try {
    outcome.works = std::all_of(files.begin(), files.end(), [&](FileId file) {
      return compare(file, file == edited ? edits : std::span<const TextEdit>(),
                     file == home_ ? targets : std::span<const Diagnostic>(), outcome);
    });
  } catch (...) {
    workspace_.edit(edited, undo.range, undo.text);
    throw;
  }
  workspace_.edit(edited, undo.range, undo.text);
  return outcome;
}

std::vector<FileId> Trial::affectedBy(FileId edited) const {
  std::vector<FileId> files{home_};
  if (edited != home_) files.push_back(edited);
  std::set<FileId> seen(files.begin(), files.end());
  for (std::size_t index = 0; index < files.size(); ++index) {
    for (const FileId importer : workspace_.importers(files[index])) {
      if (seen.insert(importer).second) files.push_back(importer);
    }
  }
  return files;
}

bool Trial::remember(FileId file) {
  if (before_.contains(file)) return true;
  std::optional<Problems> problems = problemsOf(file);
  if (!problems) return false;
  std::vector<Known>& known = before_[file];
  for (std::shared_ptr<const Problem>& problem : *problems) {
    std::optional<Disclosure> disclosure;
    if (const auto* leak = std::get_if<Problem::Leak>(&problem->facts)) {
      disclosure = disclosureOf(workspace_, file, *leak);
    }
    known.push_back({std::move(problem), std::move(disclosure)});
  }
  return true;
}

bool Trial::compare(FileId file, std::span<const TextEdit> edits,
                    std::span<const Diagnostic> targets, Outcome& outcome) {
  const std::optional<Problems> problems = problemsOf(file);
  if (!problems) return false;
  struct Earlier {
    const Known* known;
    bool isTarget;
  };
  std::multimap<std::pair<Position, DiagnosticCode>, Earlier> unmatched;
  for (const Known& known : before_.at(file)) {
    const Diagnostic& diagnostic = known.problem->diagnostic;
    const bool isTarget = std::find(targets.begin(), targets.end(), diagnostic) != targets.end();
    const Position start =
        movedBy(edits, diagnostic.location.range.start).value_or(Position{kNone, kNone});
    unmatched.insert({{start, diagnostic.code}, {&known, isTarget}});
  }

  bool works = true;
  bool mendsTargets = true;
  for (const auto& shared : *problems) {
    const Problem& problem = *shared;
    const Diagnostic& diagnostic = problem.diagnostic;
    const auto [first, last] =
        unmatched.equal_range({diagnostic.location.range.start, diagnostic.code});
    // Of several in one place, it is the one that says the same, and otherwise rather not a target.
    const auto unlikeness = [&](const auto& entry) {
      return std::pair(entry.second.known->problem->diagnostic.title != diagnostic.title,
                       entry.second.isTarget);
    };
    const auto same = std::min_element(first, last, [&](const auto& left, const auto& right) {
      return unlikeness(left) < unlikeness(right);
    });
    if (same == last || same->second.isTarget) works = false;
    if (same == last) continue;
    if (same->second.isTarget) mendsTargets = false;
    const auto* leak = std::get_if<Problem::Leak>(&problem.facts);
    if (same->second.isTarget && leak != nullptr) {
      outcome.remainingLeak.emplace(*leak, disclosureOf(workspace_, file, *leak));
    }
    unmatched.erase(same);
  }
  for (const auto& [key, gone] : unmatched) {
    if (gone.known->disclosure) outcome.disclosures.push_back(*gone.known->disclosure);
  }
  if (file == home_) outcome.mendsTargets = mendsTargets;
  return works;
}

}  // namespace dsec::ide::fixes
