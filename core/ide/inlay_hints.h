#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct InlayHint {
  /// A Type (`: int`) follows its name closely; an Effect (`declares Claims`) wants a space before.
  enum class Kind : std::uint8_t { Type, Effect };
  Kind kind = Kind::Type;
  Position position;
  std::string label;
  std::string tooltip;  ///< Plain text; may be empty.
};

struct InlayHintOptions {
  bool effects = true;
  bool types = true;
};

/// The hints within `range` of an up-to-date file, in source order. Costs one check of each
/// declaration in the range; if stopped, the list is incomplete.
std::vector<InlayHint> inlayHints(const Workspace& workspace, FileId file, Range range,
                                  InlayHintOptions options = {}, const StopRequested& stop = {});

}  // namespace dsec::ide
