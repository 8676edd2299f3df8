#pragma once

#include <pthread.h>

#include <cstdint>
#include <functional>
#include <optional>

namespace dsec::host {

/// A thread whose stack has a stated size. A `std::thread` gets 512 kB on macOS, which 900 nested
/// `let`s overflow. It is joined when it is destroyed, unless it was detached.
class Thread {
 public:
  /// `Large` holds the deepest nesting that the language permits. A thread that checks nothing
  /// takes `Small`, which spares a limit on address space.
  enum class Stack : std::uint8_t { Small, Large };

  /// Throws `std::system_error` if the system refuses.
  Thread(Stack stack, std::function<void()> body);
  Thread(const Thread&) = delete;
  Thread& operator=(const Thread&) = delete;
  ~Thread();

  void detach();

 private:
  std::optional<pthread_t> handle_;
};

}  // namespace dsec::host
