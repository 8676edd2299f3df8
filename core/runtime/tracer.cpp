#include "core/runtime/tracer.h"

#include "core/runtime/report.h"
#include "core/runtime/transfer.h"

namespace dsec::runtime {

void Tracer::access(TraceEvent::Kind kind, std::uint64_t step, const Thread& thread,
                    ir::NodeId node, const Object& cell) {
  std::size_t partsShown = 16;
  send(thread, {.kind = kind,
                .step = step,
                .location = naming_.place(node),
                .subject = naming_.cell(cell),
                .outcome = show(copyOut(program_, cell.slots()[0], partsShown))});
}

void Tracer::test(std::uint64_t step, const Thread& thread, ir::NodeId node, bool answer) {
  send(thread, {.kind = TraceEvent::Kind::Test,
                .step = step,
                .location = naming_.place(node),
                .subject = naming_.policy(program_[node].policy),
                .outcome = answer ? "true" : "false"});
}

void Tracer::migration(std::uint64_t step, const Thread& thread, ir::NodeId node,
                       ThreadName started) {
  send(thread, {.kind = TraceEvent::Kind::Migration,
                .step = step,
                .location = naming_.place(node),
                .subject = naming_.domain(program_[node].target),
                .outcome = naming_.thread(started)});
}

void Tracer::refusal(std::uint64_t step, const Thread& thread, const Refusal& refusal) {
  send(thread, {.kind = TraceEvent::Kind::Refusal,
                .step = step,
                .location = refusal.location,
                .subject = refusal.domain,
                .outcome = showLacking(refusal)});
}

void Tracer::send(const Thread& thread, TraceEvent event) {
  event.thread = naming_.thread(thread.name);
  event.domain = naming_.domain(thread.domain);
  event.inForce = naming_.policy(thread.inForce);
  sink_(event);
}

}  // namespace dsec::runtime
