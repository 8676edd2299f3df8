#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::ide {

struct Hover {
  Range range;
  std::string signature;           ///< In source syntax.
  std::vector<std::string> facts;  ///< A line each: plain text, with code between backticks.
  std::string documentation;       ///< The user's `///` text, which is never markup.
};

/// `file` is up to date. Costs one check of one declaration.
std::optional<Hover> hoverAt(const Workspace& workspace, FileId file, Position position);

std::string renderMarkdown(const Hover& hover);
std::string renderPlainText(const Hover& hover);

}  // namespace dsec::ide
