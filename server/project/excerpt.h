#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/database/workspace.h"

namespace dsec::server {

/// Text for a run of whole lines. The run is named by what lies around it, so it is the same run
/// before and after an edit within it.
struct Excerpt {
  std::uint32_t linesBefore = 0;
  std::uint32_t linesAfter = 0;
  std::string text;

  [[nodiscard]] bool covers(const Excerpt& inner) const {
    return linesBefore <= inner.linesBefore && linesAfter <= inner.linesAfter;
  }
};

/// The present text of the lines that an edit of `range` can change.
Excerpt linesAround(const SourceFile& source, Range range);
/// The lines of `wanted` that turn `present` into it.
Excerpt linesThatDiffer(std::string_view present, std::string_view wanted);
/// Puts the excerpt into the file, and leaves it with the text that it replaced.
void swapIn(Workspace& workspace, FileId file, Excerpt& excerpt);

}  // namespace dsec::server
