#pragma once

// Hints for what people write out of habit from other languages.

#include <optional>
#include <string>
#include <string_view>

#include "core/syntax/recovery/mistake.h"

namespace dsec {

/// What to write instead; empty if the mistake is no known habit.
std::string hintFor(const Mistake& mistake);

/// The token that was meant to start a declaration but is none of the eight words.
std::optional<Token> falseDeclarationStart(const Mistake& mistake);
std::string hintForDeclaration(std::string_view word);

}  // namespace dsec
