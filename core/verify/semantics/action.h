#pragma once

#include <cstdint>

#include "core/verify/semantics/program.h"

namespace dsec::verify {

enum class Act : std::uint8_t {
  // A thread that cannot move.
  Finished,
  Refused,  ///< Blocked for good at a spawn.
  Cut,

  // Steps.
  Call,
  Round,
  Atomic,
  Test,
  Read,
  Write,
  Create,
  Spawn,

  // What happens on the way from one step to the next.
  Branch,
  EnterFlow,
  EndAtomic,
  Diverge,  ///< In place of EndAtomic, where the `atomic` goes round for ever.
};

/// Something that a thread does, or is about to do.
struct Action {
  Act act = Act::Finished;
  ir::NodeId node = kNone;
  DomainId domain = 0;
  PolicyId inForce = kNoPolicy;
  Marks marks = 0;
  /// Read, Write, Create. A new cell is anonymous until it has been made.
  Term cell = kNone;
  /// What is stored; the answer of a Test; the subject of a Branch; what a Read found, once it has.
  Term value = kNone;
  LevelId level = kPublic;  ///< Of the cell, or of the new thread.

  [[nodiscard]] bool canStep() const {
    return act != Act::Finished && act != Act::Refused && act != Act::Cut;
  }
  [[nodiscard]] bool closesAtomic() const { return act == Act::EndAtomic || act == Act::Diverge; }
  [[nodiscard]] bool stores() const { return act == Act::Write || act == Act::Create; }
};

}  // namespace dsec::verify
