#pragma once

// One style, 100 columns. Comments, line ends and meaning are kept, and a declaration with a
// syntax error is left as it is.

#include <optional>
#include <string>
#include <vector>

#include "core/syntax/source_file.h"
#include "core/text/span.h"

namespace dsec::ide {

std::string formatText(const SourceFile& file);

/// In source order and without overlap; applied together they give `formatText`. With `range`,
/// only the declarations that it touches are formatted. If stopped, some are missing.
std::vector<TextEdit> formatEdits(const SourceFile& file, std::optional<Range> range = {},
                                  const StopRequested& stop = {});

}  // namespace dsec::ide
