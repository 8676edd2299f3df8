#pragma once

#include <cstdint>
#include <vector>

#include "core/security/effect_types.h"

namespace dsec {

/// The solved effects of a polymorphic value, in terms of its inputs alone.
///
/// Items are kept in numbered *slots*: one for each part of the type, then one for the obligations,
/// then, for a local value, one for each node of an enclosing scope that it touches.
struct EffectScheme {
  /// An entry's `codeOf` is a slot, or with this bit a type variable that the value's type lacks.
  static constexpr std::uint32_t kOuterVariable = 1U << 31U;

  struct Part {
    EffectType::Kind kind = EffectType::Kind::Plain;
    bool isInput = false;  ///< The user supplies what is here.
    bool hasItems = false;
    BoundId bound = kNone;
    std::uint32_t size = 1;  ///< Itself and all its parts.
    bool operator==(const Part&) const = default;
  };
  struct Entry {
    std::uint32_t slot = 0;
    Item item;
    bool operator==(const Entry&) const = default;
  };

  std::vector<Part> parts;     ///< Parents first.
  std::vector<Entry> entries;  ///< By slot.
  std::vector<NodeId> outer;
  std::vector<Trails> trails;  ///< When tracing: one for each entry.

  [[nodiscard]] std::uint32_t obligationSlot() const {
    return static_cast<std::uint32_t>(parts.size());
  }
  [[nodiscard]] bool hasInputs() const;
  bool operator==(const EffectScheme& other) const {
    return parts == other.parts && entries == other.entries;
  }
};

/// The summary of a def or var.
struct Scheme {
  TypeScheme type;
  EffectScheme effects;
  bool operator==(const Scheme&) const = default;
};

}  // namespace dsec
