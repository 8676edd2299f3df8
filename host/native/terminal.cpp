#include "host/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

namespace dsec::host {
namespace {

std::atomic<bool>& wasInterrupted() {
  static constinit std::atomic<bool> flag = false;
  return flag;
}

}  // namespace

StopRequested stopOnInterrupt() {
  struct sigaction action {};
  action.sa_handler = [](int) { wasInterrupted() = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
  return [] { return wasInterrupted().load(); };
}

std::size_t terminalColumns() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
}

}  // namespace dsec::host
