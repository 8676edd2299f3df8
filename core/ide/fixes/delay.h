#pragma once

// What the fixes for a timing leak have in common.

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "core/ide/fixes/action.h"

namespace dsec::ide::fixes {

/// Null unless the subject leaks through time alone.
const Problem::Leak* timingLeakOf(const Subject& subject);

/// The code of this declaration whose time depends on the secret: the test, then the calls that
/// lead to it.
std::vector<ExprId> slowCodeOf(const Subject& subject, const Problem::Leak& leak);

/// A sequence in which one statement is slow, and a later one writes.
struct Statements {
  std::span<const ExprId> all;
  std::size_t slow = 0;
  std::size_t write = 0;
  ExprId slowCode = kNone;  ///< Inside `all[slow]`.
};

std::optional<Statements> statementsOf(const Subject& subject, const Problem::Leak& leak);

}  // namespace dsec::ide::fixes
