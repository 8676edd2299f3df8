#include "core/ide/report.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <vector>

#include "core/text/columns.h"
#include "core/text/printable.h"

namespace dsec::ide {
namespace {

/// A longer line is cut down to the part around each mark.
constexpr std::uint32_t kLongestShownLine = 160;
constexpr std::uint32_t kBytesAroundMark = 40;
/// Of a longer chain of calls only the two ends are shown.
constexpr std::size_t kMostRelatedShown = 12;
constexpr std::uint32_t kMostLinesOfSpan = 4;

/// The part of a span that lies on one line, in bytes.
struct Underline {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  bool primary = false;
  std::string_view message;
};

struct MarkedLine {
  std::string text;
  std::vector<Underline> underlines;
};

struct FileExcerpt {
  Location first;
  std::map<std::uint32_t, MarkedLine> lines;
};

class ReportWriter {
 public:
  ReportWriter(const Workspace& workspace, const Diagnostic& diagnostic, const ReportStyle& style)
      : workspace_(workspace), diagnostic_(diagnostic), style_(style) {}

  std::string write() {
    const std::size_t omitted = markAll();
    text_ =
        paint(severityColour(), fmt::format("{}[{}]", diagnostic_.isError() ? "error" : "warning",
                                            infoOf(diagnostic_.code).name));
    text_ += paint(kBold, ": " + printable(diagnostic_.title)) + "\n";
    for (const FileExcerpt& excerpt : excerpts_) writeExcerpt(excerpt);

    if (omitted > 0 || !diagnostic_.notes.empty() || !diagnostic_.help.empty()) writeRow("", "");
    if (omitted > 0) writeFooter("note", fmt::format("{} places between are not shown", omitted));
    for (const std::string& note : diagnostic_.notes) writeFooter("note", note);
    if (!diagnostic_.help.empty()) writeFooter("help", diagnostic_.help);
    return std::move(text_);
  }

 private:
  static constexpr std::string_view kBold = "1";
  static constexpr std::string_view kBlue = "1;34";

  [[nodiscard]] std::string_view severityColour() const {
    return diagnostic_.isError() ? "1;31" : "1;33";
  }

  [[nodiscard]] std::string paint(std::string_view colour, const std::string& text) const {
    return style_.colour ? fmt::format("\x1B[{}m{}\x1B[0m", colour, text) : text;
  }

  /// Returns how many related places it left out.
  std::size_t markAll() {
    mark(diagnostic_.location, diagnostic_.label, true);
    const std::vector<Related>& related = diagnostic_.related;
    const std::size_t omitted =
        related.size() > kMostRelatedShown + 1 ? related.size() - kMostRelatedShown : 0;
    for (std::size_t index = 0; index < related.size(); ++index) {
      if (index == kMostRelatedShown / 2) index += omitted;
      mark(related[index].location, related[index].message, false);
    }
    return omitted;
  }

  void mark(const Location& location, std::string_view message, bool primary) {
    if (location.file == kNone) return;
    auto excerpt = std::find_if(excerpts_.begin(), excerpts_.end(), [&](const FileExcerpt& each) {
      return each.first.file == location.file;
    });
    if (excerpt == excerpts_.end()) excerpt = excerpts_.insert(excerpt, {location, {}});

    const Position start = location.range.start;
    Position end = std::max(start, location.range.end);
    if (end.line > start.line && end.column == 0) end = {end.line - 1, kNone};
    for (std::uint32_t number = start.line; number <= end.line; ++number) {
      if (number == start.line + 2 && end.line - start.line >= kMostLinesOfSpan) number = end.line;
      const auto [entry, isNew] = excerpt->lines.try_emplace(number);
      MarkedLine& line = entry->second;
      if (isNew) line.text = workspace_.source(location.file).line(number);
      const std::size_t from =
          number == start.line ? start.column : line.text.find_first_not_of(" \t");
      const std::size_t to = number == end.line ? end.column : line.text.size();
      if (from == std::string::npos && number != end.line) continue;
      const std::uint32_t begin = boundary(line.text, from);
      line.underlines.push_back({begin, std::max(begin, boundary(line.text, to)), primary,
                                 number == end.line ? message : ""});
    }
    gutter_ = std::max(gutter_, std::to_string(end.line + 1).size());
  }

  /// The start of the character at `offset`, or the end of the line.
  static std::uint32_t boundary(std::string_view line, std::size_t offset) {
    return columnToBytes(line, static_cast<std::uint32_t>(std::min(offset, line.size())),
                         ColumnUnit::Utf8);
  }

  void writeExcerpt(const FileExcerpt& excerpt) {
    const auto& [file, range] = excerpt.first;
    const bool isFirst = &excerpt == &excerpts_.front();
    if (!isFirst) writeRow("", "");
    std::string name = style_.fileName ? style_.fileName(file) : workspace_.path(file);
    if (!style_.fileName && name.starts_with('/')) name.erase(0, 1);
    const std::uint32_t column = columnFromBytes(excerpt.lines.at(range.start.line).text,
                                                 range.start.column, ColumnUnit::CodePoint);
    text_ += fmt::format("{:{}}{} {}:{}:{}\n", "", gutter_, paint(kBlue, isFirst ? "-->" : ":::"),
                         printable(name), range.start.line + 1, column + 1);
    writeRow("", "");

    std::uint32_t next = excerpt.lines.begin()->first;
    for (const auto& [number, line] : excerpt.lines) {
      if (number > next) writeGap(file, next, number);
      writeMarkedLine(number, line);
      next = number + 1;
    }
  }

  /// One line takes no more room than the dots that would stand for it.
  void writeGap(FileId file, std::uint32_t first, std::uint32_t end) {
    if (end - first == 1) {
      writeSource(first, workspace_.source(file).line(first), {0, kLongestShownLine}, {});
    } else {
      text_ += paint(kBlue, "...") + "\n";
    }
  }

  void writeMarkedLine(std::uint32_t number, const MarkedLine& line) {
    std::vector<Underline> underlines = line.underlines;
    std::stable_sort(underlines.begin(), underlines.end(), [](const auto& left, const auto& right) {
      return std::pair(left.begin, left.primary) < std::pair(right.begin, right.primary);
    });
    if (line.text.size() <= kLongestShownLine || underlines.empty()) {
      writeSource(number, line.text, {0, kLongestShownLine}, underlines);
      return;
    }
    for (const Underline& underline : underlines) {
      const std::uint32_t begin = underline.begin - std::min(underline.begin, kBytesAroundMark);
      const std::uint32_t end =
          std::min(underline.end + kBytesAroundMark, begin + kLongestShownLine);
      writeSource(number, line.text, {begin, end}, {&underline, 1});
    }
  }

  void writeSource(std::uint32_t number, std::string_view line, Span window,
                   std::span<const Underline> underlines) {
    window = {boundary(line, window.begin), boundary(line, window.end)};
    const auto part = [line](std::uint32_t begin, std::uint32_t end) {
      return line.substr(begin, end - begin);
    };
    const std::string lead = window.begin > 0 ? "..." : "";
    writeRow(std::to_string(number + 1), lead + printable(part(window.begin, window.end)) +
                                             (window.end < line.size() ? "..." : ""));
    for (const Underline& underline : underlines) {
      const std::size_t indent = lead.size() + printedWidth(part(window.begin, underline.begin));
      const std::size_t width =
          printedWidth(part(underline.begin, std::min(underline.end, window.end)));
      std::string marks(std::max<std::size_t>(width, 1), underline.primary ? '^' : '-');
      if (!underline.message.empty()) marks += " " + printable(underline.message);
      writeRow("", std::string(indent, ' ') +
                       paint(underline.primary ? severityColour() : kBlue, marks));
    }
  }

  void writeRow(std::string_view number, const std::string& content) {
    text_ += paint(kBlue, fmt::format("{:>{}} |", number, gutter_));
    text_ += content.empty() ? "\n" : " " + content + "\n";
  }

  void writeFooter(const std::string& kind, std::string_view message) {
    text_ += fmt::format("{:{}} {} {}: {}\n", "", gutter_, paint(kBlue, "="), paint(kBold, kind),
                         printable(message));
  }

  const Workspace& workspace_;
  const Diagnostic& diagnostic_;
  const ReportStyle& style_;
  std::vector<FileExcerpt> excerpts_;
  std::size_t gutter_ = 1;
  std::string text_;
};

}  // namespace

std::string renderReport(const Workspace& workspace, const Diagnostic& diagnostic,
                         const ReportStyle& style) {
  return ReportWriter(workspace, diagnostic, style).write();
}

}  // namespace dsec::ide
