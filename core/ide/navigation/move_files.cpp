#include "core/ide/navigation/move_files.h"

#include <algorithm>
#include <deque>
#include <filesystem>
#include <utility>

#include "core/ide/as_written.h"
#include "core/ide/stop_poll.h"

namespace dsec::ide {
namespace {

using Path = std::filesystem::path;

bool isWithin(const std::string& path, const std::string& entry) {
  return path.starts_with(entry) && (path.size() == entry.size() || path[entry.size()] == '/');
}

/// Where an absolute path leads.
struct Route {
  Path end;
  /// For each link that the path itself names: the link, and the steps that follow it.
  std::vector<std::pair<Path, Path>> links;
};

Route follow(const Path& path, const LinkReader& readLink) {
  constexpr int kMaxLinks = 40;
  Route route;
  std::deque<Path> steps(path.begin(), path.end());
  std::size_t ownSteps = steps.size();
  for (int links = 0; !steps.empty();) {
    const bool isOwn = steps.size() == ownSteps;
    const Path step = std::move(steps.front());
    steps.pop_front();
    if (isOwn) --ownSteps;
    if (step.empty() || step == ".") continue;
    const Path entry = step == ".." ? route.end.parent_path() : route.end / step;
    const std::optional<std::string> target = readLink ? readLink(entry.string()) : std::nullopt;
    if (!target || ++links > kMaxLinks) {
      route.end = entry;
      continue;
    }
    if (isOwn) {
      Path& rest = route.links.emplace_back(entry, Path()).second;
      for (const Path& later : steps) rest /= later;
    }
    const Path pointedAt = *target;
    steps.insert(steps.begin(), pointedAt.begin(), pointedAt.end());
  }
  return route;
}

/// The disk as it will be.
class Moves {
 public:
  Moves(std::span<const FileMove> moves, const LinkReader& readLink)
      : moves_(moves), readLink_(readLink) {}

  /// What an import must say afterwards, if that differs from what it says now.
  [[nodiscard]] std::optional<std::string> importAfter(const Path& importer,
                                                       const std::string& written) const {
    const bool isAbsolute = Path(written).is_absolute();
    if (!isAbsolute && !importer.is_absolute()) return std::nullopt;
    const Route before = follow(importer.parent_path() / written, readLink_);
    const Path folder = placeAfter(importer).parent_path();
    const Path target = placeAfter(before.end);
    if (endAfter(folder / written) == target) return std::nullopt;

    // An import keeps going through its link, unless that will point somewhere else.
    Path way = target;
    for (const auto& [link, rest] : before.links) {
      const Path throughLink = rest.empty() ? placeAfter(link) : placeAfter(link) / rest;
      if (endAfter(throughLink) != target) continue;
      way = throughLink;
      break;
    }
    if (isAbsolute) return way.generic_string();
    const std::string relative = way.lexically_relative(folder).generic_string();
    return written.starts_with("./") && !relative.starts_with("../") ? "./" + relative : relative;
  }

 private:
  [[nodiscard]] Path placeAfter(const Path& entry) const {
    const std::string path = entry.string();
    for (const FileMove& move : moves_) {
      if (isWithin(path, move.from)) return move.to + path.substr(move.from.size());
    }
    return entry;
  }

  [[nodiscard]] std::optional<std::string> linkAfter(const std::string& path) const {
    if (!readLink_) return std::nullopt;
    for (const FileMove& move : moves_) {
      if (isWithin(path, move.to)) return readLink_(move.from + path.substr(move.to.size()));
    }
    return placeAfter(path) == path ? readLink_(path) : std::nullopt;
  }

  [[nodiscard]] Path endAfter(const Path& path) const {
    return follow(path, [this](const std::string& entry) { return linkAfter(entry); }).end;
  }

  std::span<const FileMove> moves_;
  const LinkReader& readLink_;
};

}  // namespace

std::vector<EditsToFile> editsForMoves(const Workspace& workspace, std::span<const FileMove> moves,
                                       const LinkReader& readLink, const StopRequested& stop) {
  const Moves disk(moves, readLink);
  StopPoll mustStop(stop);
  std::vector<EditsToFile> files;
  for (FileId file = 0; file < workspace.fileCount(); ++file) {
    if (workspace.status(file) != FileSystem::Contents::Status::Ok) continue;
    const SourceFile& source = workspace.source(file);
    EditsToFile changed{file};
    for (const DeclId id : source.declarations()) {
      if (mustStop()) return files;
      const std::optional<Span> span = importPathSpan(source.decl(id));
      if (!span || span->size() == 0) continue;
      if (const auto path =
              disk.importAfter(workspace.path(file), source.decl(id).strings.front())) {
        changed.edits.push_back({source.rangeOf(id, *span), escapedForString(*path)});
      }
    }
    if (!changed.edits.empty()) files.push_back(std::move(changed));
  }
  std::sort(files.begin(), files.end(), [&](const EditsToFile& left, const EditsToFile& right) {
    return workspace.path(left.file) < workspace.path(right.file);
  });
  return files;
}

}  // namespace dsec::ide
