#include "host/large_stack.h"

#include <pthread.h>

#include <cstddef>
#include <thread>

namespace dsec::host {

int runWithLargeStacks(const std::function<int()>& body) {
  // Address space only: pages are committed as recursion reaches them.
  constexpr std::size_t kStackBytes = std::size_t{128} << 20U;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);

  int status = 0;
  std::thread([&] { status = body(); }).join();
  return status;
}

}  // namespace dsec::host
