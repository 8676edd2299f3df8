#pragma once

#include <optional>

#include "core/verify/search/leak.h"

namespace dsec::verify {

struct LeakSearchResult {
  std::optional<Leak> leak;
  /// A thread that is not secure thread by thread, if it is undecided whether the pool is.
  const DeclaredThread* suspect = nullptr;
};

/// Looks for a violation of non-disclosure or non-interference.
///
/// Both properties are compositional, so each thread is first tried alone, which is cheap and
/// settles most secure programs. A thread that fails there may still be covered for by another, so
/// only a win on the whole pool counts as a leak.
LeakSearchResult searchForLeak(Explorer& explorer, Property property, std::size_t maxStates);

}  // namespace dsec::verify
