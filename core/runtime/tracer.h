#pragma once

#include <functional>

#include "core/runtime/naming.h"
#include "core/runtime/run.h"
#include "core/runtime/work_meter.h"

namespace dsec::runtime {

/// Turns what threads do into events.
class Tracer {
 public:
  Tracer(const ir::Program& program, Naming& naming, const WorkMeter& meter,
         const std::function<void(const TraceEvent&)>& sink)
      : program_(program), naming_(naming), meter_(meter), sink_(sink) {}

  /// After a Read, Write or Create.
  TraceEvent access(TraceEvent::Kind kind, const Thread& thread, ir::NodeId node,
                    const Object& cell);
  TraceEvent finalWrite(const Thread& thread, const Transaction::Write& write);
  TraceEvent test(const Thread& thread, ir::NodeId node, bool answer);
  TraceEvent migration(const Thread& thread, ir::NodeId node, ThreadName started);
  TraceEvent refusal(const Thread& thread, const Refusal& refusal);
  [[nodiscard]] Location place(const Thread& thread, ir::NodeId node) const {
    return naming_.place(thread, node);
  }

  /// As part of the step that was counted last.
  void send(TraceEvent event) const;

 private:
  TraceEvent withActor(const Thread& thread, TraceEvent event);
  [[nodiscard]] TraceEvent withCell(const Object& cell, TraceEvent event) const;

  const ir::Program& program_;
  Naming& naming_;
  const WorkMeter& meter_;
  const std::function<void(const TraceEvent&)>& sink_;
};

}  // namespace dsec::runtime
