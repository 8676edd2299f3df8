#pragma once

#include <cstdint>
#include <vector>

#include "core/runtime/naming.h"
#include "core/runtime/run.h"

namespace dsec::runtime {

/// What became of each thread, in bounded space however many there were.
class Roster {
 public:
  void start(Thread& thread);
  /// Once for each thread; with `Running` if the run ended first. `reason` is the number of its
  /// refusal if it is blocked, and otherwise that of its wait.
  void end(const Thread& thread, ThreadStatus status, std::uint32_t reason = kNone);
  [[nodiscard]] bool isEmpty() const { return started_ == 0; }
  void report(const Naming& naming, RunResult& result) const;

 private:
  struct Entry {
    ThreadName name;
    DomainId domain = 0;
    ThreadStatus status = ThreadStatus::Running;
    std::uint32_t reason = kNone;
  };

  std::vector<Entry> entries_;
  std::uint64_t started_ = 0;
};

}  // namespace dsec::runtime
