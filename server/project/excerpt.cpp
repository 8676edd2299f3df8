#include "server/project/excerpt.h"

#include <algorithm>
#include <utility>

#include "core/text/difference.h"
#include "core/text/lines.h"

namespace dsec::server {
namespace {

Range rangeOf(const SourceFile& source, const Excerpt& excerpt) {
  const Position start{excerpt.linesBefore, 0};
  if (excerpt.linesAfter == 0) return {start, {kNone, kNone}};
  const std::uint32_t endLine =
      source.lineCount() - std::min(excerpt.linesAfter, source.lineCount());
  return {start, {std::max(endLine, start.line), 0}};
}

}  // namespace

// Each starts a line early, because an inserted LF joins a CR before it.

Excerpt linesAround(const SourceFile& source, Range range) {
  const std::uint32_t lastLine = source.lineCount() - 1;
  Excerpt excerpt{std::max(std::min(range.start.line, lastLine), 1U) - 1,
                  lastLine - std::min(range.end.line, lastLine)};
  excerpt.text = source.textIn(rangeOf(source, excerpt));
  return excerpt;
}

Excerpt linesThatDiffer(std::string_view present, std::string_view wanted) {
  const Span changed = differenceBetween(present, wanted).after;
  std::size_t begin = changed.begin;
  while (begin > 0 && isLineEnd(wanted[begin - 1])) --begin;
  while (begin > 0 && !isLineEnd(wanted[begin - 1])) --begin;
  std::size_t end = endOfLine(wanted, changed.end);
  const bool reachesEnd = end == wanted.size();
  if (!reachesEnd) end += wanted.substr(end).starts_with("\r\n") ? 2 : 1;
  return {countLineEnds(wanted.substr(0, begin)),
          reachesEnd ? 0 : countLineEnds(wanted.substr(end)) + 1,
          std::string(wanted.substr(begin, end - begin))};
}

void swapIn(Workspace& workspace, FileId file, Excerpt& excerpt) {
  const Range range = rangeOf(workspace.source(file), excerpt);
  std::string replaced = workspace.source(file).textIn(range);
  workspace.edit(file, range, excerpt.text);
  excerpt.text = std::move(replaced);
}

}  // namespace dsec::server
