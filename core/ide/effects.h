#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/workspace/workspace.h"

namespace dsec::ide {

struct EffectEntry {
  enum class Kind : std::uint8_t { Def, Thread, Spawn };
  Kind kind = Kind::Def;
  std::string name;   ///< For a spawn: that of the declaration which holds it.
  Location location;  ///< The name, or the head of the spawn.
  /// Absent where an error leaves it unknown.
  std::optional<Declassification> effect;
  bool callsArguments = false;   ///< Functions that it is given add their own effects.
  std::optional<Symbol> domain;  ///< Where a thread or a spawn runs.
  std::vector<Symbol> admittedBy;
};

std::string_view nameOf(EffectEntry::Kind kind);

/// Each def, thread and spawn of an up-to-date file, in source order.
std::vector<EffectEntry> listEffects(const Workspace& workspace, FileId file);

}  // namespace dsec::ide
