#pragma once

#include <cstdint>
#include <string_view>

namespace dsec {

enum class LeakKind : std::uint8_t { Direct, Control, Termination, Position, Migration };

std::string_view nameOf(LeakKind kind);

/// Every entry of the table of flow rules. Tests switch off one at a time (see
/// `WorkspaceOptions::weakened`) to show that each is needed.
enum class Demand : std::uint8_t {
  None,
  // What is stored.
  AssignCell,     ///< `M := N`: which cell → the cell
  AssignContent,  ///< `M := N`: all that N carries → the cell
  RefContent,     ///< `ref @ l N`: all that N carries → l
  ReadCell,       ///< `!M` carries which cell it read
  // Tests, which must flow to the writes of all that they choose between.
  IfCondition,      ///< `if`, `&&`, `||`
  MatchSubject,     ///< `match`: the parts that its patterns look at
  WhileCondition,   ///< `while`
  ApplyFunction,    ///< `M N`: which function
  BoundArgument,    ///< a call through a bound: all that its argument carries
  BoundClosure,     ///< the same, for all that the function captured
  AllowedPosition,  ///< `allowed`: the thread's position
  SpawnCode,        ///< `spawn`: which functions it sends
  TestResult,       ///< what is tested becomes part of the result
  TestTime,         ///< and of T, unless the test is even
  // T(earlier) → W(later).
  AssignOrder,    ///< `M := N`: T(M) → W(N)
  WriteOrder,     ///< `M := N`, `ref @ l N`: T(M), T(N) → the cell
  SequenceOrder,  ///< `M; N`
  OperandOrder,   ///< operators and data
  LetOrder,       ///< `let`: T(value) → W(body)
  TestOrder,      ///< T(condition or subject) → W(branches)
  ApplyOrder,     ///< `M N`: T(M) → W(N)
  CallOrder,      ///< `M N`: T(M), T(N) → W(body)
  WhileBody,      ///< `while`: T(one round) → W(the next)
  // The rest.
  AtomicEnds,     ///< what is inside `atomic` is sure to end
  SpawnLevel,     ///< `spawn`: its level is in W
  SpawnBody,      ///< `spawn`: W(M) is in W
  BoundPosition,  ///< a call through `position L`: the caller's position → L
};

/// Unless the write is a `spawn`, which makes it a migration leak.
LeakKind kindOf(Demand demand);

}  // namespace dsec
