#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/runtime/bytecode.h"
#include "core/runtime/clock.h"
#include "core/runtime/idle_detector.h"
#include "core/runtime/transaction.h"

namespace dsec::runtime {

/// The `ordinal`th descendant of a declared thread, or that thread itself for 0.
struct ThreadName {
  std::uint32_t ancestor = 0;  ///< In `ir::Program::threads`.
  std::uint64_t ordinal = 0;
};

struct Thread {
  std::vector<Value> stack;
  std::uint32_t base = 0;  ///< Of the running call's registers.
  std::uint32_t pc = 0;
  PolicyId inForce = kNoPolicy;  ///< Kept only while tracing.
  DomainId domain = 0;
  ThreadName name;
  std::uint32_t listing = kNone;  ///< Its place in the result, if it has one.
  std::uint32_t slot = kNone;     ///< Its place in the scheduler.
  std::uint64_t steps = 0;        ///< Without those that it slept through.
  Clock clock;
  IdleDetector idleDetector;
  std::optional<IdleRound> sleepsIn;
  std::unique_ptr<Transaction> transaction;  ///< Inside an `atomic`.
};

}  // namespace dsec::runtime
