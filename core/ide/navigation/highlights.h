#pragma once

#include <cstdint>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct Highlight {
  /// Read and Write are for a cell under `!` and left of `:=`.
  enum class Kind : std::uint8_t { Text, Read, Write };
  Range range;
  Kind kind = Kind::Text;
};

/// In source order. On a name: its occurrences in this file. On a keyword: the other keywords of
/// its construct, and for `flow` also the reads that are written under it.
std::vector<Highlight> highlights(const Workspace& workspace, FileId file, Position position,
                                  const StopRequested& stop = {});

}  // namespace dsec::ide
