#pragma once

#include <vector>

#include "core/text/span.h"

namespace dsec::ide {

struct EditsToFile {
  FileId file = kNone;
  std::vector<TextEdit> edits;  ///< In source order; they do not overlap.
};

}  // namespace dsec::ide
