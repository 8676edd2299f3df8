#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"
#include "core/query/guarded_releases.h"
#include "core/query/inspection.h"

namespace dsec::ide {

struct EffectEntry {
  enum class Kind : std::uint8_t { Def, Thread, Spawn };
  Kind kind = Kind::Def;
  std::string name;   ///< For a spawn: that of the declaration which holds it.
  Location location;  ///< The name, or the head of the spawn.
  /// Absent where an error leaves it unknown.
  std::optional<Declassification> effect;
  PolicyId guarded = kNoPolicy;  ///< Released besides, but only where `allowed` says so.
  bool callsArguments = false;   ///< Functions that it is given add their own effects.
  std::optional<Symbol> domain;  ///< Where a thread or a spawn runs.
  std::vector<Symbol> admittedBy;
};

std::string_view nameOf(EffectEntry::Kind kind);

/// Each def, thread and spawn of an up-to-date file, in source order.
std::vector<EffectEntry> listEffects(const Workspace& workspace, FileId file);
/// The same for one declaration, without `admittedBy`, and without a look for errors in what it
/// uses.
std::vector<EffectEntry> effectsIn(const Workspace& workspace, DeclRef ref,
                                   const Inspection& inspection, GuardedReleases& guarded);

/// The spawns in other declarations that a thread reaches, with the effect that they have there:
/// one for each pair of domains, and none that declares nothing.
std::vector<EffectEntry> spawnsReachedBy(const Workspace& workspace, const EffectEntry& thread);

/// The domain that a use names, if it names one.
std::optional<Symbol> domainNamed(const Workspace& workspace, DeclRef ref, UseId use);

/// As a policy that `file` could write.
std::string showEffect(const Workspace& workspace, FileId file, const Declassification& effect);
/// For people: it also says where arguments add to the effect, and is `?` where that is unknown.
std::string showEffect(const Workspace& workspace, const EffectEntry& entry);

}  // namespace dsec::ide
