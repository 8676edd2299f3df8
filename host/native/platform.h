#pragma once

// What differs between Linux and macOS.

#include <sys/stat.h>

#include <chrono>
#include <cstddef>

namespace dsec::host {

std::chrono::nanoseconds changeTimeOf(const struct stat& facts);

/// How many processors this process may use.
std::size_t allowedProcessors();

/// Lets the other threads of this process go before the calling one.
void lowerThreadPriority();

/// Lets a pipe hold a long message at once, where the system can. It ignores any other descriptor.
void widenPipe(int descriptor);

/// Whether the other side of a pipe or socket has closed its end, whatever is still to be read.
bool hasHungUp(int descriptor);

/// False also for a process that has ended but that nobody has waited for.
bool isRunning(int processId);

}  // namespace dsec::host
