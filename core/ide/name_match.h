#pragma once

#include <cstdint>
#include <string_view>

namespace dsec::ide {

/// How well a name fits what was typed, the best first. After Prefix, case is ignored.
enum class NameMatch : std::uint8_t {
  Exact,
  Prefix,
  PrefixInAnyCase,
  WordPrefix,  ///< `cas` in `count_cases`.
  Initials,    ///< The letters in order, from the start of a word: `cca` in `count_cases`.
  Inside,      ///< `oun` in `count_cases`.
  Scattered,   ///< The letters in order.
  None,
};

/// Every name has the empty query as its Prefix.
NameMatch matchName(std::string_view query, std::string_view name);

}  // namespace dsec::ide
