#include "core/runtime/observed_steps.h"

#include <memory>
#include <utility>

#include "core/runtime/equality.h"
#include "core/runtime/tracer.h"

namespace dsec::runtime {
namespace {

void trace(World& world, Thread& thread, TraceEvent event) {
  if (thread.transaction) return thread.transaction->hold(std::move(event));
  world.tracer->send(std::move(event));
}

void store(Thread& thread, Object& cell, const Value& content) {
  IdleDetector& detector = thread.idleDetector;
  // A sleeper's cells must keep the very values with which it fell asleep.
  if ((cell.isAwaited || detector.isWatching()) && areSurelyAlike(cell.slots()[0], content)) {
    if (detector.isWatching()) detector.saw(cell, thread.steps);
    return;
  }
  if (detector.isWatching()) detector.changed(cell, thread.steps);
  cell.slots()[0] = content;
}

}  // namespace

void noteCreate(World& world, Thread& thread, ir::NodeId node, Object& cell) {
  if (thread.idleDetector.isWatching()) thread.idleDetector.created(cell, thread.steps);
  if (world.tracer == nullptr) return;
  trace(world, thread, world.tracer->access(TraceEvent::Kind::Create, thread, node, cell));
}

void noteRead(World& world, Thread& thread, ir::NodeId node, Object& cell) {
  if (cell.isInTransaction) return;  // It reads what this `atomic` wrote, which no one else sees.
  if (thread.idleDetector.isWatching()) thread.idleDetector.saw(cell, thread.steps);
  if (world.tracer == nullptr) return;
  trace(world, thread, world.tracer->access(TraceEvent::Kind::Read, thread, node, cell));
}

void noteTest(World& world, Thread& thread, ir::NodeId node, bool answer) {
  if (world.tracer != nullptr) trace(world, thread, world.tracer->test(thread, node, answer));
}

bool wakesSleepers(const World& world, const Object& cell, const Value& content) {
  return cell.isAwaited && !world.isCatchingUp && !areSurelyAlike(cell.slots()[0], content);
}

void writeObserved(World& world, Thread& thread, ir::NodeId node, Object& cell,
                   const Value& content) {
  Tracer* tracer = world.tracer;
  if (thread.transaction) {
    thread.transaction->write(cell, content);
    if (tracer == nullptr) return;
    thread.transaction->placeWrite(cell, tracer->place(thread, node), thread.inForce);
  } else {
    store(thread, cell, content);
    if (tracer == nullptr) return;
    tracer->send(tracer->access(TraceEvent::Kind::Write, thread, node, cell));
  }
}

void commit(World& world, Thread& thread) {
  const std::unique_ptr<Transaction> done = std::move(thread.transaction);
  for (const Transaction::Write& write : done->writes()) store(thread, *write.cell, write.other);
  if (world.tracer == nullptr) return;
  for (const TraceEvent& event : done->events()) world.tracer->send(event);
  for (const Transaction::Write& write : done->writes()) {
    world.tracer->send(world.tracer->finalWrite(thread, write));
  }
}

}  // namespace dsec::runtime
