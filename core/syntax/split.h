#pragma once

#include <string_view>
#include <vector>

namespace dsec {

/// Cuts `text` before each declaration, or before the `///` lines directly above it. The pieces
/// add up to `text`; the first holds no declaration unless one starts at the very beginning.
/// Whether a word starts a declaration depends on its own line, on the few tokens after it, and for
/// `type` on whether a `def` or `let` still waits for its `=`.
std::vector<std::string_view> splitDeclarations(std::string_view text);

}  // namespace dsec
