#pragma once

#include <optional>
#include <span>

#include "core/syntax/ast.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// For a keyword of OCaml that parses here as an unknown name, as in `while c do x := 1 done`.
/// The code around it then means something else, so its other errors would mislead.
std::optional<LocalDiagnostic> explainOcamlWord(const Decl& decl, std::span<const UseId> unknown);

}  // namespace dsec
