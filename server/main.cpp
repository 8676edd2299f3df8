#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cerrno>
#include <cstdio>
#include <limits>
#include <stdexcept>

#include "core/text/printable.h"
#include "host/disk.h"
#include "host/large_stack.h"
#include "server/process/process.h"

namespace dsec::server {
namespace {

std::FILE* openLog(const std::string& path) {
  std::FILE* log = std::fopen(path.c_str(), "a");
  if (log != nullptr) return log;
  throw std::runtime_error(fmt::format("cannot write {}: {}", path, host::describeFailure(errno)));
}

int parseAndServe(int argc, char** argv) {
  CLI::App parser("The language server for dsec. An editor starts it.", "dsec-ls");
  parser.set_help_flag("-h,--help", "Show this help");
  parser.set_version_flag("-V,--version", "dsec-ls " DSEC_VERSION, "Show the version");
  ProcessOptions options;
  int port = 0;
  std::string pipePath;
  std::string logPath;
  CLI::Option* stdio =
      parser.add_flag("--stdio")->description("Talk over stdin and stdout (the default)");
  CLI::Option* socket =
      parser.add_option("--socket,--port", port, "Connect to a client on this machine's PORT")
          ->option_text("PORT")
          ->check(CLI::Range(1, int{std::numeric_limits<std::uint16_t>::max()}))
          ->excludes(stdio);
  const CLI::Option* pipe =
      parser.add_option("--pipe", pipePath, "Connect to a client on the Unix socket PATH")
          ->option_text("PATH")
          ->excludes(stdio, socket);
  parser.add_option("--clientProcessId", options.clientProcessId, "End when process PID ends")
      ->option_text("PID")
      ->check(CLI::Range(1, std::numeric_limits<int>::max()));
  const CLI::Option* log =
      parser
          .add_option("--log", logPath, "Add each message's method and time, and errors, to FILE")
          ->option_text("FILE");
  try {
    parser.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return parser.exit(request);
  } catch (const CLI::ParseError& error) {
    throw std::runtime_error(fmt::format("{}; see `dsec-ls --help`", error.what()));
  }

  if (*log) options.log = openLog(logPath);
  if (*socket) options.connection = connectToPort(static_cast<std::uint16_t>(port));
  if (*pipe) options.connection = connectToPipe(pipePath);
  serveAndExit(options);
}

}  // namespace
}  // namespace dsec::server

int main(int argc, char** argv) {
  return dsec::host::runWithLargeStacks([&] {
    try {
      return dsec::server::parseAndServe(argc, argv);
    } catch (const std::exception& error) {
      fmt::print(stderr, "error: {}\n", dsec::printable(error.what()));
      return 2;
    }
  });
}
