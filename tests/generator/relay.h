#pragma once

// A relay hands one secret on, through many names, data, closures and calls, until it decides what
// happens to the public var `notice`. So it is known to leak, however large it is.

#include <cstdint>
#include <string>

#include "tests/generator/choices.h"

namespace dsec::test {

struct Relay {
  std::string leaking;
  /// The same text, but the value handed on is public, and secrets travel beside it.
  std::string harmless;

  enum class Outlet : std::uint8_t {
    Value,    ///< `notice` ends as `secret` starts.
    Time,     ///< `notice` is written later if the secret is true.
    Refusal,  ///< The secret chooses code that is sent, and `dynamic` refuses the one for false.
  };
  Outlet outlet = Outlet::Value;
  bool isOfPosition = false;  ///< The secret is where the thread runs, and not `secret`.
};

/// Both programs import "prelude.dsec", as `Project` provides it.
Relay writeRelay(Choices& choices);
Relay generateRelay(std::uint64_t seed);

}  // namespace dsec::test
