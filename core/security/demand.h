#pragma once

#include <cstdint>
#include <string_view>

namespace dsec {

enum class LeakKind : std::uint8_t { Direct, Control, Binding, Termination, Position, Migration };

std::string_view nameOf(LeakKind kind);

/// Every entry of the table of flow rules. Tests switch off one at a time (see
/// `WorkspaceOptions::weakened`) to show that each is needed.
enum class Demand : std::uint8_t {
  None,
  AssignOrder,      ///< `M := N`: T(M) → W(N)
  AssignCell,       ///< `M := N`: R(M) → the cell
  AssignContent,    ///< `M := N`: R(N) → the cell
  RefContent,       ///< `ref @ l M`: R(M) → l
  SequenceOrder,    ///< `M; N`: T(M) → W(N)
  OperandOrder,     ///< operators, tuples, lists: T(earlier) → W(later)
  IfCondition,      ///< `if`, `&&`, `||`: R(C) → W(A), W(B)
  LetBinding,       ///< `let`: R(M) → W(N)
  MatchSubject,     ///< `match`: R(M) → W(each arm)
  ApplyOrder,       ///< `M N`: T(M) → W(N)
  ApplyFunction,    ///< `M N`: R(M) → W(body)
  ApplyArgument,    ///< `M N`: R(N) → W(body)
  WhileCondition,   ///< `while`: R(C) → W(C), W(B)
  WhileBody,        ///< `while`: T(B) → W(C), W(B)
  AllowedPosition,  ///< `allowed`: position → W(A), W(B)
  SpawnLevel,       ///< `spawn`: its level is in W
  SpawnBody,        ///< `spawn`: W(M) is in W
  BoundPosition,    ///< a call through `position L`: the caller's position → L
};

/// Unless the write is a `spawn`, which makes it a migration leak.
LeakKind kindOf(Demand demand);

}  // namespace dsec
