#pragma once

#include "core/diagnostics/syntax/mistake.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// For a mistake whose token is Invalid.
LocalDiagnostic explainInvalidToken(const Mistake& mistake);

}  // namespace dsec
