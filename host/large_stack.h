#pragma once

#include <functional>

namespace dsec::host {

/// Runs `body` on a stack that holds the deepest nesting the language permits. Each program's
/// `main` starts with this.
int runWithLargeStacks(const std::function<int()>& body);

}  // namespace dsec::host
