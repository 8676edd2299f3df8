#include "cli/output.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>

#include "cli/command.h"
#include "host/disk.h"

namespace dsec::cli {
namespace {

[[noreturn]] void failToWrite() {
  throw UsageError("cannot write the output: " + host::describeFailure(errno));
}

}  // namespace

void print(std::string_view text, Stream stream) {
  if (text.empty()) return;
  if (stream == Stream::Err) {
    // Keeps the order where both streams go to one place. A failure shows in `flushOutput`.
    (void)std::fflush(stdout);
    (void)std::fwrite(text.data(), 1, text.size(), stderr);
  } else if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
    failToWrite();
  }
}

void flushOutput() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) failToWrite();
}

bool isTerminal(Stream stream) {
  return isatty(stream == Stream::Out ? STDOUT_FILENO : STDERR_FILENO) == 1;
}

}  // namespace dsec::cli
