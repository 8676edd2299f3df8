#pragma once

#include <cstdint>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

/// Whole lines: the first stays in sight, and the rest up to the last are hidden.
struct Fold {
  enum class Kind : std::uint8_t { Code, Comment, Imports };
  std::uint32_t firstLine = 0;
  std::uint32_t lastLine = 0;
  Kind kind = Kind::Code;
};

/// By first line, on which no two start. Two folds are nested or apart.
std::vector<Fold> folds(const Workspace& workspace, FileId file, const StopRequested& stop = {});

}  // namespace dsec::ide
