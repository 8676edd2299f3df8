#pragma once

#include <string>

#include "core/verify/verify.h"
#include "tests/properties/harness.h"

namespace dsec::test {

/// With bounds that are small enough for thousands of programs.
verify::Report verifyBriefly(const Project& project, verify::Property property,
                             Mechanism mechanism);

/// Whether the checker, having found only `errors`, promises the property.
bool promises(const Errors& errors, verify::Property property);

/// Verifies each property that the checker promises, under each mechanism. `errors` are those
/// under `static`. Gives what is wrong, or nothing.
std::string brokenPromise(const Project& project, const Errors& errors, Tally& tally);

}  // namespace dsec::test
