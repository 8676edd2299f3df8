#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct SignatureHelp {
  std::string label;             ///< One line, such as `price (code : int) : int`.
  std::vector<Span> parameters;  ///< Bytes of `label`, whose text is nowhere earlier in it.
  std::uint32_t active = 0;      ///< Index in `parameters`.
  std::string documentation;     ///< Plain text; may be empty.
};

/// The function whose argument is being written at the position. Worth asking after a space or `(`.
std::optional<SignatureHelp> signatureHelp(const Workspace& workspace, FileId file,
                                           Position position);

}  // namespace dsec::ide
