#pragma once

// Which secrets a value carries, and where a function's arguments go. Each question costs one check
// of the declaration, and has no answer where that has an error or is too large to follow.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/database/workspace.h"
#include "core/diagnostics/problem.h"

namespace dsec {

/// One step into a value.
struct PartStep {
  enum class Kind : std::uint8_t { Component, Element, Field, Payload, Captured };
  Kind kind = Kind::Element;
  std::uint32_t index = 0;  ///< Component.
  std::string name;         ///< Empty for what a function from elsewhere has captured.
};

/// From the outside in.
using ValuePart = std::vector<PartStep>;

/// A parameter, or a part of one that has no name of its own.
struct ParameterPart {
  PatternId pattern = kNone;
  ValuePart part;
  bool isOutermost = false;  ///< Only a list's length, a variant's constructor, or the like.
};

struct CarriedSecret {
  enum class Kind : std::uint8_t {
    Read,
    Position,
    Parameter,
    Result,  ///< Of a call of a function that is a parameter.
  };
  Kind kind = Kind::Read;
  ValuePart at;
  LevelId readers = kNone;  ///< Read: who may know it; kNone if the cell is a parameter.
  Place origin;             ///< The `!`, the `allowed` or the call, where that is known.
  Place cell;               ///< Read: the name of the cell, if it has one.
  ParameterPart parameter;
};

std::optional<std::vector<CarriedSecret>> secretsOfExpr(const Workspace& workspace, Place expr);
std::optional<std::vector<CarriedSecret>> secretsOfPattern(const Workspace& workspace, DeclRef ref,
                                                           PatternId pattern);

struct ArgumentUse {
  enum class Kind : std::uint8_t {
    Called,
    PassedOn,  ///< To the function of the call `at`.
    Returned,
    Stored,       ///< By the write `at`.
    WrittenTo,    ///< It is the cell of that write.
    Decides,      ///< Whether that write happens.
    Reaches,      ///< One of the three, too many calls away to tell which.
    Delays,       ///< That write.
    DecidesTime,  ///< Of the whole call.
  };
  Kind kind = Kind::Returned;
  ParameterPart parameter;
  bool isOfContent = false;  ///< The parameter is a cell, and this is said of what it holds.
  bool isIndirect = false;   ///< Only if a function that it is passed to lets it through.
  Place at;                  ///< A write, a `spawn` or a call.
  Place cell;                ///< The name of the cell that is written, if it has one.
  LevelId written = kNone;   ///< kNone where that depends on an argument.
};

/// For the parameters of `fun`, and of the `fun`s directly inside it.
std::optional<std::vector<ArgumentUse>> usesOfArguments(const Workspace& workspace, Place fun);

/// The local names that carry a read which not everyone may know of, sorted. The answer is kept
/// until the declaration is checked again.
const std::vector<PatternId>& confidentialLocals(const Workspace& workspace, DeclRef ref);

}  // namespace dsec
