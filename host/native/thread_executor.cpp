#include "host/thread_executor.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <exception>
#include <system_error>

#include "host/native/platform.h"
#include "host/native/thread.h"

namespace dsec::host {
namespace {

/// Each thread reserves a large stack, and parsing gains little from more.
constexpr std::size_t kMaxThreads = 8;

}  // namespace

ThreadExecutor::ThreadExecutor() : threads_(std::min(allowedProcessors(), kMaxThreads)) {}

void ThreadExecutor::forEach(std::size_t count, const std::function<void(std::size_t)>& job) {
  thread_local bool insideJob = false;
  const std::size_t threads = std::min(threads_, count);
  if (threads < 2 || insideJob) {
    Executor::forEach(count, job);
    return;
  }

  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto work = [&] {
    insideJob = true;
    try {
      for (std::size_t index = next++; index < count && !failed; index = next++) job(index);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
    insideJob = false;
  };

  {
    std::deque<Thread> helpers;
    for (std::size_t started = 1; started < threads; ++started) {
      try {
        helpers.emplace_back(Thread::Stack::Large, work);
      } catch (const std::system_error&) {
        break;  // The threads that did start share the work.
      }
    }
    work();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace dsec::host
