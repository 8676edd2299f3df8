#pragma once

#include <functional>

namespace dsec::host {

/// Gives every thread started from now on a stack that holds the deepest nesting the language
/// permits, then runs `body` on such a thread. Each program's `main` starts with this.
int runWithLargeStacks(const std::function<int()>& body);

}  // namespace dsec::host
