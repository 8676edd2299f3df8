#pragma once

#include <unistd.h>

#include <cstdint>
#include <string>

namespace dsec::server {

/// Blocking descriptors, open for as long as the process lasts.
struct Connection {
  int input = STDIN_FILENO;
  int output = STDOUT_FILENO;
};

// The client listens, on this machine. Each throws if it cannot connect.
Connection connectToPort(std::uint16_t port);
Connection connectToPipe(const std::string& path);

/// Whether the other side has closed its end, whatever is still to be read.
bool hasHungUp(int descriptor);
/// Waits for `events`, as `poll` names them. A timeout of -1 is none.
bool isReadyFor(int descriptor, short events, int timeoutMilliseconds);

/// False also for a process that has ended but that nobody has waited for.
bool isRunning(int processId);

}  // namespace dsec::server
