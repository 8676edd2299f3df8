#include "host/native/platform.h"

#include <poll.h>

#include <cerrno>
#include <csignal>
#include <thread>

#ifdef __APPLE__
#include <pthread/qos.h>
#include <sys/proc.h>
#include <sys/sysctl.h>

#include <array>
#else
#include <fcntl.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <string>
#endif

namespace dsec::host {

#ifdef __APPLE__

namespace {

constexpr short kHangUpEvent = POLLHUP;

timespec changeTimespec(const struct stat& facts) { return facts.st_ctimespec; }

bool isZombie(int processId) {
  std::array<int, 4> query{CTL_KERN, KERN_PROC, KERN_PROC_PID, processId};
  kinfo_proc process{};
  std::size_t size = sizeof process;
  return sysctl(query.data(), query.size(), &process, &size, nullptr, 0) == 0 &&
         process.kp_proc.p_stat == SZOMB;
}

}  // namespace

std::size_t allowedProcessors() { return std::thread::hardware_concurrency(); }

// `setpriority` would slow the whole process here.
void lowerThreadPriority() { pthread_set_qos_class_self_np(QOS_CLASS_UTILITY, 0); }

void widenPipe(int /*descriptor*/) {}

#else

namespace {

constexpr short kHangUpEvent = POLLRDHUP;

timespec changeTimespec(const struct stat& facts) { return facts.st_ctim; }

/// /proc/12/stat starts with `12 (name) Z` for a zombie, and the name may hold brackets.
bool isZombie(int processId) {
  std::string status;
  std::getline(std::ifstream("/proc/" + std::to_string(processId) + "/stat"), status);
  const std::size_t nameEnd = status.rfind(')');
  return nameEnd != std::string::npos && status.substr(nameEnd).starts_with(") Z");
}

}  // namespace

std::size_t allowedProcessors() {
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) {
    return std::thread::hardware_concurrency();
  }
  return static_cast<std::size_t>(CPU_COUNT(&allowed));
}

// On Linux a priority belongs to one thread.
void lowerThreadPriority() {
  constexpr int kNiceness = 5;
  setpriority(PRIO_PROCESS, 0, std::max(kNiceness, getpriority(PRIO_PROCESS, 0)));
}

void widenPipe(int descriptor) {
  constexpr int kMostForAnyUser = 1 << 20;
  fcntl(descriptor, F_SETPIPE_SZ, kMostForAnyUser);
}

#endif

std::chrono::nanoseconds changeTimeOf(const struct stat& facts) {
  const timespec time = changeTimespec(facts);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

bool hasHungUp(int descriptor) {
  pollfd entry{descriptor, kHangUpEvent, 0};
  return poll(&entry, 1, 0) > 0 && (entry.revents & (kHangUpEvent | POLLHUP | POLLERR)) != 0;
}

bool isRunning(int processId) {
  if (kill(processId, 0) != 0 && errno == ESRCH) return false;
  return !isZombie(processId);
}

}  // namespace dsec::host
