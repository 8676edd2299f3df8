#include "host/native/thread.h"

#include <cstddef>
#include <memory>
#include <system_error>
#include <utility>

#include "host/large_stack.h"

namespace dsec::host {

Thread::Thread(Stack stack, std::function<void()> body) {
  using Body = std::function<void()>;
  // Address space only: pages are committed as recursion reaches them.
  const std::size_t mebibytes = stack == Stack::Large ? 128 : 2;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, mebibytes << 20U);
  const auto run = [](void* owned) -> void* {
    (*std::unique_ptr<Body>(static_cast<Body*>(owned)))();
    return nullptr;
  };
  auto* owned = new Body(std::move(body));
  pthread_t handle{};
  const int error = pthread_create(&handle, &attributes, run, owned);
  pthread_attr_destroy(&attributes);
  if (error != 0) {
    delete owned;
    throw std::system_error(error, std::generic_category(), "cannot start a thread");
  }
  handle_ = handle;
}

Thread::~Thread() {
  if (handle_) pthread_join(*handle_, nullptr);
}

void Thread::detach() {
  pthread_detach(*handle_);
  handle_.reset();
}

int runWithLargeStacks(const std::function<int()>& body) {
  int status = 0;
  {
    const Thread thread(Thread::Stack::Large, [&] { status = body(); });
  }
  return status;
}

}  // namespace dsec::host
