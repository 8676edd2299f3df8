#pragma once

#include <compare>
#include <cstdint>

#include "core/text/span.h"

namespace dsec {

using DeclId = std::uint32_t;

/// Valid until the declaration's text changes.
struct DeclRef {
  FileId file = kNone;
  DeclId decl = kNone;
  auto operator<=>(const DeclRef&) const = default;
};

/// One top-level name.
struct Symbol {
  DeclRef owner;
  std::uint32_t index = 0;  ///< In `Decl::names`; member `i` of a type is `i + 1`.
  auto operator<=>(const Symbol&) const = default;
};

}  // namespace dsec
