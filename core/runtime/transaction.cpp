#include "core/runtime/transaction.h"

#include <utility>

namespace dsec::runtime {
namespace {

/// An estimate.
constexpr std::size_t kBytesPerEvent = 512;

}  // namespace

Transaction::~Transaction() { heap_.refund(events_.size() * kBytesPerEvent); }

void Transaction::write(Object& cell, const Value& content) {
  if (!cell.isInTransaction) writes_.push_back({&cell, cell.slots()[0]});
  cell.isInTransaction = true;
  cell.slots()[0] = content;
}

void Transaction::placeWrite(const Object& cell, Location place, PolicyId inForce) {
  Write& write = writes_[placed_.try_emplace(&cell, writes_.size() - 1).first->second];
  write.place = place;
  write.inForce = inForce;
}

void Transaction::hold(TraceEvent event) {
  if (event.kind == TraceEvent::Kind::Read && !cellsRead_.insert(event.subject).second) return;
  events_.push_back(std::move(event));
  heap_.charge(kBytesPerEvent);
}

void Transaction::takeBack() {
  if (std::exchange(isTakenBack_, true)) return;
  for (Write& write : writes_) {
    std::swap(write.cell->slots()[0], write.other);
    write.cell->isInTransaction = false;
  }
}

void Transaction::mark() const {
  for (const Write& write : writes_) heap_.markCell(*write.cell, write.other);
}

}  // namespace dsec::runtime
