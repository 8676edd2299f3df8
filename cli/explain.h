#pragma once

#include <string>

#include "core/text/diagnostic.h"

namespace dsec::cli {

/// The manual's section on a diagnostic, without its heading and without links to other pages.
std::string manualInMarkdown(DiagnosticCode code);
/// The same as plain text.
std::string manualForTerminal(DiagnosticCode code);

}  // namespace dsec::cli
