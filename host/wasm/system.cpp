// Threads, the terminal and memory, in a module that has one thread and no signals.

#include <algorithm>
#include <cstddef>
#include <tuple>

#include "host/large_stack.h"
#include "host/terminal.h"
#include "host/thread_executor.h"
#include "host/wasm/imports.h"

namespace dsec::host {

// The linker sizes the module's own stack, and JavaScript that of the engine.
int runWithLargeStacks(const std::function<int()>& body) { return body(); }

ThreadExecutor::ThreadExecutor() : threads_(1) {}

void ThreadExecutor::forEach(std::size_t count, const std::function<void(std::size_t)>& job) {
  std::ignore = threads_;
  Executor::forEach(count, job);
}

StopRequested stopOnInterrupt() {
  js::catchInterrupt();
  return js::wasInterrupted;
}

std::size_t terminalColumns() { return static_cast<std::size_t>(js::terminalColumns()); }

}  // namespace dsec::host

// The linker's `--wrap` puts these in the place of the C library's.
extern "C" {

/// The library's exits with status 1, which would read as "the program has errors".
[[noreturn]] void __wrap_abort() { __builtin_trap(); }

/// Growing is slow, so this grows by a quarter where it can. It never reports a failure to
/// `malloc`, since tree-sitter would exit.
int __wrap_emscripten_resize_heap(std::size_t bytes) {
  constexpr std::size_t kPageBytes = 65536;
  const auto grow = [](std::size_t pages) {
    return __builtin_wasm_memory_grow(0, pages) != static_cast<std::size_t>(-1);
  };
  const std::size_t present = __builtin_wasm_memory_size(0);
  const std::size_t needed = bytes / kPageBytes + 1 - present;
  if (!grow(std::max(needed, present / 4)) && !grow(needed)) dsec::host::js::outOfMemory();
  return 1;
}
}
