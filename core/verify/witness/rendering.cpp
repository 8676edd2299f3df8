#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "core/text/columns.h"
#include "core/text/printable.h"
#include "core/verify/verify.h"

namespace dsec::verify {
namespace {

using Lines = std::vector<std::string>;

/// Breaks at spaces; a word that is too long keeps a line to itself.
Lines wrapped(std::string_view text, std::size_t width) {
  Lines lines(1);
  while (!text.empty()) {
    const std::string word = printable(text.substr(0, text.find(' ')));
    text.remove_prefix(std::min(text.find(' '), text.size() - 1) + 1);
    if (lines.back().empty()) {
      lines.back() = word;
    } else if (printedWidth(lines.back()) + 1 + printedWidth(word) <= width) {
      lines.back() += " " + word;
    } else {
      lines.push_back(word);
    }
  }
  return lines;
}

std::string clipped(std::string text, std::size_t width) {
  text = printable(text);
  if (printedWidth(text) <= width) return text;
  for (auto columns = static_cast<std::uint32_t>(width); printedWidth(text) >= width;) {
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
      for (const WitnessStep& step : run.steps) {
        if (!step.isGap) files.insert(step.file);
      }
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
        if (!step.isGap) previous = &step;
      }
    }
    std::string out = row(titles) + row(std::vector(count, Lines{std::string(columnWidth_, '-')}));
    for (const auto& [number, cells] : rows) out += row(cells);
    return out;
  }

 private:
  /// The thread and the source line are given only where they change.
  Lines cell(const WitnessStep& step, const WitnessStep* previous) const {
    if (step.isGap) return {"      " + step.action};
    Lines lines;
    const bool sameThread = previous != nullptr && previous->thread == step.thread;
    if (!sameThread) {
      lines.push_back(clipped(fmt::format("{} at {}:", step.thread, step.domain), columnWidth_));
    }
    if (!sameThread || std::tie(previous->file, previous->line, previous->source) !=
                           std::tie(step.file, step.line, step.source)) {
      const bool isInOtherFile = previous == nullptr || previous->file != step.file;
      if (namesFiles_ && isInOtherFile) {
        lines.push_back(
            clipped("  in " + step.file.substr(step.file.rfind('/') + 1), columnWidth_));
      }
      addItem(lines, fmt::format("{:>4}  ", step.line), step.source);
    }
    addItem(lines, "      - ", step.action);
    if (step.mark == WitnessStep::Mark::Parts) addItem(lines, "     >> ", "the runs part here");
    if (step.mark == WitnessStep::Mark::Unmatched) {
      addItem(lines, "     >> ",
              witness_.runs.size() == 1 ? "the domain does not allow this"
                                        : "the other run cannot match this");
    }
    return lines;
  }

  void addItem(Lines& lines, std::string lead, std::string_view text) const {
    for (const std::string& line : wrapped(text, columnWidth_ - lead.size())) {
      lines.push_back(clipped(lead + line, columnWidth_));
      lead.assign(lead.size(), ' ');
    }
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
        line += text + std::string(columnWidth_ - std::min(columnWidth_, printedWidth(text)), ' ');
      }
      out += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return out;
  }

  const Witness& witness_;
  std::size_t columnWidth_;
  bool namesFiles_ = false;
};

std::string headline(const Result& result) {
  if (const std::optional<Subject>& subject = result.subject) {
    return printable(fmt::format("{}:{}:{}: {}: {} [{}]", subject->file, subject->line,
                                 subject->column, nameOf(result.verdict), subject->diagnostic.title,
                                 infoOf(subject->diagnostic.code).name)) +
           "\n";
  }
  std::string text = fmt::format("{}: {}", nameOf(result.property), nameOf(result.verdict));
  if (result.witness && !result.witness->observer.empty()) {
    text += ", for an observer at level " + printable(result.witness->observer);
  }
  return text + "\n";
}

/// What follows the headline. Runs that an earlier result shows are not repeated.
std::string detailsOf(const Report& report, const Result& result, std::size_t width) {
  std::string out;
  if (result.witness) {
    const Result& first =
        *std::find_if(report.results.begin(), report.results.end(), [&](const Result& each) {
          return each.witness && each.witness->runs == result.witness->runs;
        });
    if (&first == &result || result.subject) {
      out = paragraph(result.witness->summary, width) + "\n" +
            WitnessTable(*result.witness, width).render() + (result.notes.empty() ? "" : "\n");
    } else {
      out = paragraph(fmt::format("{} These are the runs shown for {}.", result.witness->summary,
                                  nameOf(first.property)),
                      width);
    }
  }
  for (const std::string& note : result.notes) out += paragraph(note, width);
  return out;
}

/// "3 diagnostics: 2 confirmed, 1 unknown".
std::string tallyOf(const Report& report) {
  std::string counts;
  for (const Verdict verdict : {Verdict::Confirmed, Verdict::Refuted, Verdict::Unknown}) {
    const auto count =
        std::count_if(report.results.begin(), report.results.end(),
                      [&](const Result& result) { return result.verdict == verdict; });
    if (count > 0)
      counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, nameOf(verdict));
  }
  return fmt::format("{} diagnostics: {}\n", report.results.size(), counts);
}

}  // namespace

std::string renderText(const Report& report, std::size_t width) {
  if (!report.refusal.empty()) return fmt::format("cannot verify: {}\n", printable(report.refusal));
  if (report.results.empty()) return "no diagnostic of the security rules to verify\n";
  width = std::max<std::size_t>(width, 60);
  std::string out;
  // Neighbours with the same details share them.
  std::string pending;
  for (const Result& result : report.results) {
    std::string details = detailsOf(report, result, width);
    if (!out.empty() && details != pending) out += pending + "\n";
    out += headline(result);
    pending = std::move(details);
  }
  const bool hasTally = report.results.size() > 1 && report.results[0].subject;
  return out + pending + (hasTally ? "\n" + tallyOf(report) : "");
}

}  // namespace dsec::verify
