#pragma once

// What some words mean depends on the declarations around them:
//
//     match x with | None -> …   // a constructor, or a new name for x?
//     atomic (f ())              // the construct, or a call of a def?
//
// A declaration is first parsed alone, on a guess. It notes what it assumed, and core/database has
// it parsed again if that proves wrong.

#include <cstdint>
#include <functional>
#include <string_view>

#include "core/text/span.h"

namespace dsec {

enum class Reading : std::uint8_t {
  Ordinary,
  Constructor,
  BuiltIn,  ///< A word such as `atomic`, which nothing declares.
};

/// How a name reads at the top level of one file.
using ScopeReader = std::function<Reading(std::string_view name)>;

struct Assumption {
  Span name;
  Reading reading = Reading::Ordinary;
};

inline constexpr std::string_view kAtomicWord = "atomic";
inline constexpr std::string_view kTypeWord = "type";
// Only in the library are these two built in.
inline constexpr std::string_view kStringOfIntWord = "builtin_string_of_int";
inline constexpr std::string_view kStringLengthWord = "builtin_string_length";

/// A capital makes a constructor, and nothing declares the built-in words.
Reading guessReading(std::string_view name);
/// How a name reads where nothing declares it.
Reading readingOfUndeclared(std::string_view name, bool isInLibrary);

}  // namespace dsec
