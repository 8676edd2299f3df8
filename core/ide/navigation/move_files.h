#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/ide/file_edits.h"

namespace dsec::ide {

/// Of a file, or of a folder with all that is in it. Both paths are canonical.
struct FileMove {
  std::string from;
  std::string to;
};

/// The edits, by path, that keep every import pointing at its file. To be asked for and applied
/// before the files move, with all known files up to date.
std::vector<EditsToFile> editsForMoves(const Workspace& workspace, std::span<const FileMove> moves);

}  // namespace dsec::ide
