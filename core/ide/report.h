#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/database/workspace.h"
#include "core/text/diagnostic.h"

namespace dsec::ide {

struct ReportStyle {
  bool colour = false;
  /// How a file is named. Without it: the workspace's path, less its leading `/`.
  std::function<std::string(FileId)> fileName;
};

/// A diagnostic with its source lines, for a terminal. It ends in one line end.
std::string renderReport(const Workspace& workspace, const Diagnostic& diagnostic,
                         const ReportStyle& style = {});

}  // namespace dsec::ide
