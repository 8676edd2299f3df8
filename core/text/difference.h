#pragma once

#include <string_view>

#include "core/text/span.h"

namespace dsec {

/// What is left of two texts without their common start and their common end.
struct TextDifference {
  Span before;
  Span after;
};

/// Splits neither a character nor a CRLF.
TextDifference differenceBetween(std::string_view before, std::string_view after);

}  // namespace dsec
