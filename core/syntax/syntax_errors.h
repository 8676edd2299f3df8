#pragma once

#include <string_view>

#include "core/syntax/parse_state.h"
#include "core/syntax/repair.h"
#include "core/text/diagnostic.h"

namespace dsec {

/// A token that the grammar does not permit where it stands.
struct Mistake {
  std::string_view text;
  const ParseState& state;  ///< After `previous`.
  Token previous;
  Token found;
  const Repair& repair;  ///< The change that lets parsing go furthest.
};

LocalDiagnostic explainMistake(const Mistake& mistake);
LocalDiagnostic explainNesting(std::string_view text, Span construct);

}  // namespace dsec
