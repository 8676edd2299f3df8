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

/// Waits for `events`, as `poll` names them. A timeout of -1 is none.
bool isReadyFor(int descriptor, short events, int timeoutMilliseconds);

}  // namespace dsec::server
