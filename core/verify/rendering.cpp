#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/ide/printable.h"
#include "core/text/columns.h"
#include "core/verify/verify.h"

namespace dsec::verify {
namespace {

using Lines = std::vector<std::string>;

/// Breaks at spaces; a word that is too long keeps a line to itself.
Lines wrapped(std::string_view text, std::size_t width) {
  Lines lines(1);
  while (!text.empty()) {
    const std::string word = ide::printable(text.substr(0, text.find(' ')));
    text.remove_prefix(std::min(text.find(' '), text.size() - 1) + 1);
    if (lines.back().empty()) {
      lines.back() = word;
    } else if (ide::printedWidth(lines.back()) + 1 + ide::printedWidth(word) <= width) {
      lines.back() += " " + word;
    } else {
      lines.push_back(word);
    }
  }
  return lines;
}

std::string clipped(std::string text, std::size_t width) {
  text = ide::printable(text);
  if (ide::printedWidth(text) <= width) return text;
  for (auto columns = static_cast<std::uint32_t>(width); ide::printedWidth(text) >= width;) {
    text.resize(columnToBytes(text, --columns, ColumnUnit::CodePoint));
  }
  return text + "…";
}

std::string paragraph(std::string_view text, std::size_t width) {
  std::string out;
  for (const std::string& line : wrapped(text, width - 2)) out += "  " + line + "\n";
  return out;
}

/// Lays out the runs of a witness as columns.
class WitnessTable {
 public:
  WitnessTable(const Witness& witness, std::size_t width)
      : witness_(witness),
        columnWidth_((width - 2 - 3 * (witness.runs.size() - 1)) / witness.runs.size()) {
    std::set<std::string> files;
    for (const WitnessRun& run : witness.runs) {
      for (const WitnessStep& step : run.steps) files.insert(step.file);
    }
    namesFiles_ = files.size() > 1;
  }

  std::string render() {
    const std::size_t count = witness_.runs.size();
    std::vector<Lines> titles;
    std::map<std::uint32_t, std::vector<Lines>> rows;
    for (std::size_t column = 0; column < count; ++column) {
      titles.push_back(wrapped(witness_.runs[column].title, columnWidth_));
      const WitnessStep* previous = nullptr;
      for (const WitnessStep& step : witness_.runs[column].steps) {
        rows.try_emplace(step.row, count).first->second[column] = cell(step, previous);
        previous = &step;
      }
    }
    std::string out = row(titles) + row(std::vector(count, Lines{std::string(columnWidth_, '-')}));
    for (const auto& [number, cells] : rows) out += row(cells);
    return out;
  }

 private:
  /// The thread and the source line are given only where they change.
  Lines cell(const WitnessStep& step, const WitnessStep* previous) const {
    Lines lines;
    const bool sameThread = previous != nullptr && previous->thread == step.thread;
    if (!sameThread) {
      lines.push_back(clipped(fmt::format("{} at {}:", step.thread, step.domain), columnWidth_));
    }
    if (!sameThread || previous->line != step.line || previous->file != step.file) {
      const std::string file = namesFiles_ ? step.file.substr(step.file.rfind('/') + 1) + ":" : "";
      lines.push_back(clipped(
          fmt::format("{:>4}  {}", file + std::to_string(step.line), step.source), columnWidth_));
    }
    std::string action = step.action;
    const char* lead = "      - ";
    if (step.mark != WitnessStep::Mark::None) {
      lead = "   >> - ";
      const char* unmatched = witness_.runs.size() == 1 ? " (not allowed)" : " (unmatched)";
      action += step.mark == WitnessStep::Mark::Parts ? " (the runs part)" : unmatched;
    }
    for (const std::string& line : wrapped(action, columnWidth_ - 8)) {
      lines.push_back(std::exchange(lead, "        ") + line);
    }
    return lines;
  }

  [[nodiscard]] std::string row(const std::vector<Lines>& cells) const {
    std::size_t height = 0;
    for (const Lines& lines : cells) height = std::max(height, lines.size());
    std::string out;
    for (std::size_t index = 0; index < height; ++index) {
      std::string line = "  ";
      for (const Lines& lines : cells) {
        const std::string text = index < lines.size() ? lines[index] : "";
        if (&lines != cells.data()) line += " | ";
        line +=
            text + std::string(columnWidth_ - std::min(columnWidth_, ide::printedWidth(text)), ' ');
      }
      out += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return out;
  }

  const Witness& witness_;
  std::size_t columnWidth_;
  bool namesFiles_ = false;
};

}  // namespace

std::string renderText(const Report& report, std::size_t width) {
  if (!report.refusal.empty())
    return fmt::format("cannot verify: {}\n", ide::printable(report.refusal));
  width = std::max<std::size_t>(width, 60);
  std::string out;
  bool needsGap = false;
  for (const Result& result : report.results) {
    const bool hasDetails = result.witness || !result.notes.empty();
    if (!out.empty() && (needsGap || hasDetails)) out += "\n";
    needsGap = hasDetails;
    out += fmt::format("{}: {}", nameOf(result.property), nameOf(result.verdict));
    if (result.witness && !result.witness->observer.empty()) {
      out += fmt::format(", for an observer at level {}", ide::printable(result.witness->observer));
    }
    out += "\n";
    if (result.witness) {
      out += paragraph(result.witness->summary, width) + "\n";
      out += WitnessTable(*result.witness, width).render();
      if (!result.notes.empty()) out += "\n";
    }
    for (const std::string& note : result.notes) out += paragraph(note, width);
  }
  return out;
}

}  // namespace dsec::verify
