#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "core/runtime/naming.h"
#include "core/runtime/run.h"

namespace dsec::runtime {

/// Turns what threads do into events.
class Tracer {
 public:
  Tracer(const ir::Program& program, Naming& naming,
         const std::function<void(const TraceEvent&)>& sink)
      : program_(program), naming_(naming), sink_(sink) {}

  // Not to be inlined into the interpreter, which takes in all else that it calls.

  /// After a Read, Write or Create.
  [[gnu::noinline]] void access(TraceEvent::Kind kind, std::uint64_t step, const Thread& thread,
                                ir::NodeId node, const Object& cell);
  [[gnu::noinline]] void test(std::uint64_t step, const Thread& thread, ir::NodeId node,
                              bool answer);
  void migration(std::uint64_t step, const Thread& thread, ir::NodeId node, ThreadName started);
  void refusal(std::uint64_t step, const Thread& thread, const Refusal& refusal);

 private:
  void send(const Thread& thread, TraceEvent event);

  const ir::Program& program_;
  Naming& naming_;
  const std::function<void(const TraceEvent&)>& sink_;
};

}  // namespace dsec::runtime
