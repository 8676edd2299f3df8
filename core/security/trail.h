#pragma once

#include <cstdint>
#include <vector>

#include "core/security/demand.h"
#include "core/security/item.h"

namespace dsec {

/// The way by which an item came about, from the inside out; kNone is the empty one.
using Trail = std::uint32_t;

/// A Demand has two trails, from its read and from its write. So has a Migrates: from its `flow`
/// and from its `spawn`. A Write has only the second, and other items only the first.
struct Trails {
  Trail source = kNone;
  Trail sink = kNone;
};

struct Step {
  enum class Kind : std::uint8_t {
    Join,      ///< `first`, then `second`.
    Read,      ///< `!`
    Position,  ///< `allowed`
    Write,     ///< `:=` or `ref`
    Spawn,
    Flow,
    Requires,    ///< The function that a def's `requires` guards.
    Cell,        ///< The var whose level a polymorphic function was given.
    Wait,        ///< The uneven test, loop, call or `spawn` that puts the read in T.
    Guard,       ///< The construct whose rule, `demand`, compares the read with a write.
    Chosen,      ///< A test, whose result carries what it looked at.
    Endless,     ///< The `while`, `spawn`, recursive name or `ref` that keeps code out of `atomic`.
    Named,       ///< A local name, through which the value passes.
    Part,        ///< A field that is taken out of the value.
    Passed,      ///< An application, with the value in its argument.
    Call,        ///< An application, of the function in which all the earlier steps happen.
    Name,        ///< A use of a local function.
    IntoSource,  ///< A use of a def, after the first trail of the item `first` in slot `second`.
    IntoSink,    ///< The same, for the second trail.
  };

  Kind kind = Kind::Join;
  Demand demand = Demand::None;
  GroupExprId site = kNone;
  std::uint32_t first = kNone;
  std::uint32_t second = kNone;
};

/// Trails share their parts, so each step of solving adds a constant to them.
struct TrailStore {
  std::vector<Step> steps;
  std::vector<Item> itemsOfDefs;

  Trail add(const Step& step) {
    steps.push_back(step);
    return static_cast<Trail>(steps.size() - 1);
  }
  Trail join(Trail first, Trail second) {
    if (first == kNone) return second;
    return second == kNone ? first : add({.first = first, .second = second});
  }
};

}  // namespace dsec
