#pragma once

#include <string_view>

#include "core/diagnostics/syntax/mistake.h"
#include "core/text/diagnostic.h"

namespace dsec {

LocalDiagnostic explainMistake(const Mistake& mistake);
/// For a `type` that starts a line, but no declaration.
LocalDiagnostic explainUnfinishedType(std::string_view text, Token word);

}  // namespace dsec
