#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "core/ir/program.h"
#include "core/runtime/heap.h"
#include "core/runtime/run.h"

namespace dsec::runtime {

/// What an `atomic` has done so far. It writes to the cells themselves, so that reading stays
/// simple, and takes its writes back before anyone else looks.
class Transaction {
 public:
  struct Write {
    Object* cell = nullptr;
    /// Until `takeBack`: what the cell held at first. From then on: what it is to hold.
    Value other;
    // Of the last write to the cell. Only kept while tracing.
    Location place;
    PolicyId inForce = kNoPolicy;
  };

  explicit Transaction(Heap& heap) : heap_(heap) {}
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void enterNested() { ++nesting_; }
  /// False at the end of the outermost `atomic`.
  bool leaveNested() { return nesting_-- > 0; }

  void write(Object& cell, const Value& content);
  /// For the trace, after `write`.
  void placeWrite(const Object& cell, Location place, PolicyId inForce);
  /// Keeps an event for the trace. A cell's first read is enough.
  void hold(TraceEvent event);
  /// Restores the store. A second call does nothing.
  void takeBack();

  [[nodiscard]] std::span<const Write> writes() const { return writes_; }  ///< One for each cell.
  [[nodiscard]] std::span<const TraceEvent> events() const { return events_; }
  void mark() const;

 private:
  Heap& heap_;
  std::uint32_t nesting_ = 0;
  bool isTakenBack_ = false;
  std::vector<Write> writes_;
  std::vector<TraceEvent> events_;
  std::unordered_map<const Object*, std::size_t> placed_;  ///< In `writes_`.
  std::unordered_set<std::string> cellsRead_;
};

}  // namespace dsec::runtime
