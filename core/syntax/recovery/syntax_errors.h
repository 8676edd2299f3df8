#pragma once

#include <string_view>

#include "core/syntax/recovery/mistake.h"
#include "core/text/diagnostic.h"

namespace dsec {

LocalDiagnostic explainMistake(const Mistake& mistake);
LocalDiagnostic explainNesting(std::string_view text, Span construct);

}  // namespace dsec
