#pragma once

#include <cstddef>

#include "core/text/executor.h"

namespace dsec::host {

/// From now on the first Ctrl-C makes the result true, and a second one ends the process.
StopRequested stopOnInterrupt();

/// The width of the terminal that stdout goes to, or 0 if it goes to none.
std::size_t terminalColumns();

}  // namespace dsec::host
