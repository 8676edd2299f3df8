#pragma once

#include <cstdio>

#include "server/process/connection.h"

namespace dsec::server {

struct ProcessOptions {
  Connection connection;
  int clientProcessId = 0;   ///< 0 if none was given.
  std::FILE* log = nullptr;  ///< Null if nothing is to be logged.
};

/// Serves one client, then ends the process: a thread may be blocked in a read that nothing can
/// interrupt, and nobody should wait while a large workspace is taken apart.
[[noreturn]] void serveAndExit(const ProcessOptions& options);

}  // namespace dsec::server
