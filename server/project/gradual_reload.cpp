#include "server/project/gradual_reload.h"

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "core/syntax/split.h"
#include "core/text/lines.h"

namespace dsec::server {
namespace {

// Each is about a millisecond's work.
constexpr std::size_t kBytesPerStep = 4096;
constexpr std::uint32_t kLinesPerStep = 128;

/// Whole lines that end where a declaration does: half of one would be parsed as a syntax error.
std::string_view firstDeclarations(std::string_view text) {
  for (std::size_t window = kBytesPerStep; window < text.size(); window *= 2) {
    const std::string_view start = text.substr(0, text.rfind('\n', window) + 1);
    if (start.empty()) continue;
    const std::size_t lastBegins = start.size() - splitDeclarations(start).back().size();
    const std::size_t lineEnd = start.substr(0, lastBegins).rfind('\n');
    if (lineEnd != std::string_view::npos) return start.substr(0, lineEnd + 1);
  }
  return text;
}

/// The line on which the next declaration starts, or the number of lines if there is none.
std::uint32_t endOfDeclarationAt(const SourceFile& source, std::uint32_t line) {
  const DeclId id = source.placeAt({line, 0}).decl;
  if (id == source.declarations().back()) return source.lineCount();
  const auto size = static_cast<std::uint32_t>(source.decl(id).text.size());
  return source.rangeOf(id, {size, size}).end.line;
}

}  // namespace

bool GradualReload::step(Workspace& workspace, FileSystem& files) {
  constexpr auto kOk = FileSystem::Contents::Status::Ok;
  switch (stage_) {
    case Stage::Read:
      contents_ = files.read(workspace.path(file_));
      stage_ = Stage::Decode;
      return true;
    case Stage::Decode:
      wanted_ = decode(std::move(contents_.bytes));
      stage_ = Stage::Copy;
      return true;
    case Stage::Copy:
      present_ = workspace.source(file_).text();
      stage_ = Stage::Compare;
      return true;
    case Stage::Compare: {
      const std::string present = std::move(present_);
      const bool mayOverflow = present.size() + wanted_.text.size() > kMaxSourceBytes;
      stage_ = mayOverflow || present == wanted_.text ? Stage::Confirm : Stage::Replace;
      if (stage_ == Stage::Replace) changed_ = linesThatDiffer(present, wanted_.text);
      return true;
    }
    case Stage::Replace: replaceSome(workspace); return true;
    case Stage::Confirm: break;
  }
  const bool isAsOnDisk = contents_.status == kOk && workspace.status(file_) == kOk &&
                          workspace.encoding(file_) == wanted_.encoding &&
                          workspace.source(file_).text() == wanted_.text;
  if (!isAsOnDisk) workspace.reload(file_);
  return false;
}

void GradualReload::replaceSome(Workspace& workspace) {
  const SourceFile& source = workspace.source(file_);
  const std::uint32_t linesBelow =
      source.lineCount() - endOfDeclarationAt(source, changed_.linesBefore + kLinesPerStep);
  const bool oldRemains = linesBelow > changed_.linesAfter;
  const std::string_view rest = std::string_view(changed_.text).substr(bytesDone_);
  std::string_view next = firstDeclarations(rest);
  // The last piece may lack a line end, so it waits until no old line would be joined to it.
  if (oldRemains && next.size() == rest.size()) next = {};

  Excerpt part{changed_.linesBefore, std::max(linesBelow, changed_.linesAfter), std::string(next)};
  swapIn(workspace, file_, part);
  changed_.linesBefore += countLineEnds(next);
  bytesDone_ += next.size();
  if (!oldRemains && bytesDone_ == changed_.text.size()) stage_ = Stage::Confirm;
}

}  // namespace dsec::server
