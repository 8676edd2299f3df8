#include "core/runtime/tracer.h"

#include <cstddef>

#include "core/runtime/report.h"
#include "core/runtime/transfer.h"

namespace dsec::runtime {

TraceEvent Tracer::access(TraceEvent::Kind kind, const Thread& thread, ir::NodeId node,
                          const Object& cell) {
  return withCell(cell, withActor(thread, {.kind = kind, .location = place(thread, node)}));
}

TraceEvent Tracer::finalWrite(const Thread& thread, const Transaction::Write& write) {
  TraceEvent event = withCell(
      *write.cell, withActor(thread, {.kind = TraceEvent::Kind::Write, .location = write.place}));
  event.inForce = naming_.policy(write.inForce);
  return event;
}

TraceEvent Tracer::test(const Thread& thread, ir::NodeId node, bool answer) {
  return withActor(thread, {.kind = TraceEvent::Kind::Test,
                            .location = place(thread, node),
                            .subject = naming_.policy(program_[node].policy),
                            .outcome = answer ? "true" : "false"});
}

TraceEvent Tracer::migration(const Thread& thread, ir::NodeId node, ThreadName started) {
  return withActor(thread, {.kind = TraceEvent::Kind::Migration,
                            .location = place(thread, node),
                            .subject = naming_.domain(program_[node].target),
                            .outcome = naming_.thread(started)});
}

TraceEvent Tracer::refusal(const Thread& thread, const Refusal& refusal) {
  return withActor(thread, {.kind = TraceEvent::Kind::Refusal,
                            .location = refusal.location,
                            .subject = refusal.domain,
                            .outcome = showLacking(refusal)});
}

void Tracer::send(TraceEvent event) const {
  event.step = meter_.steps();
  sink_(event);
}

TraceEvent Tracer::withActor(const Thread& thread, TraceEvent event) {
  event.thread = naming_.thread(thread.name);
  event.domain = naming_.domain(thread.domain);
  event.inForce = naming_.policy(thread.inForce);
  return event;
}

TraceEvent Tracer::withCell(const Object& cell, TraceEvent event) const {
  std::size_t partsShown = 16;
  event.subject = naming_.cell(cell);
  event.outcome = show(copyOut(program_, cell.slots()[0], partsShown));
  return event;
}

}  // namespace dsec::runtime
