#pragma once

// Hints for what people write out of habit from other languages.

#include <optional>
#include <string>
#include <string_view>

#include "core/diagnostics/syntax/mistake.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// What to write instead; empty if the mistake is no known habit.
std::string hintFor(const Mistake& mistake);

/// For `;` between fields, a field with no value, and for braces that are meant as a block.
std::optional<LocalDiagnostic> explainRecordHabit(const Mistake& mistake);
/// For an operator between two levels, or between two policies; else empty.
std::string_view hintForJoinedLevels(const Mistake& mistake);

/// The token that was meant to start a declaration but is no word that does.
std::optional<Token> falseDeclarationStart(const Mistake& mistake);
std::string hintForDeclaration(std::string_view word);

}  // namespace dsec
