#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/ide/file_edits.h"

namespace dsec::ide {

/// Of a file, a symbolic link, or a folder with all that is in it. Both paths are canonical up to
/// their last step, which may be the link.
struct FileMove {
  std::string from;
  std::string to;
};

/// Where a symbolic link points, as it was written; nothing for any other path.
using LinkReader = std::function<std::optional<std::string>(const std::string&)>;

/// The edits, by path, that keep every import pointing at its file. To be asked for and applied
/// before the files move, with all known files up to date. An empty `readLink` finds no links.
std::vector<EditsToFile> editsForMoves(const Workspace& workspace, std::span<const FileMove> moves,
                                       const LinkReader& readLink = {},
                                       const StopRequested& stop = {});

}  // namespace dsec::ide
