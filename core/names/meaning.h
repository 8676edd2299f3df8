#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/lattice/lattice.h"
#include "core/names/type_definition.h"
#include "core/syntax/ast.h"

namespace dsec {

struct Scheme;
struct TypeScheme;

using DomainId = Id<struct DomainTag>;

/// All that the users of a top-level name can see of it. It holds no position, so they are checked
/// again only when it changes.
struct Meaning {
  enum class State : std::uint8_t {
    Sound,
    Broken,    ///< Its declaration has an error; its users assume the best of it.
    TooLarge,  ///< Broken, as are the defs that use it, since they would grow again.
  };

  DeclKind kind = DeclKind::Blank;  ///< Blank for a name with two meanings.
  State state = State::Sound;
  PrincipalId principal = kNone;
  LevelId level = kNone;    ///< principal, level, var, thread.
  PolicyId policy = kNone;  ///< policy; domain, where it is known.
  DomainId domain = kNone;
  std::shared_ptr<const Scheme> scheme;  ///< var, def.
  const TypeScheme* type = nullptr;      ///< Part of `scheme`.

  // The name of a type, a constructor and a field all have DeclKind::Type.
  WrittenTypePtr written;            ///< What the name of a type stands for.
  std::uint32_t parameterCount = 0;  ///< Of `written`.
  /// A constructor has one. A field has one for each record with it, sorted by the record's name.
  std::vector<MemberRef> members;
};

using MeaningPtr = std::shared_ptr<const Meaning>;

/// For a name that was found in the namespace of `role`.
constexpr bool canPlay(DeclKind kind, Role role) {
  switch (role) {
    case Role::Value:
      return kind == DeclKind::Var || kind == DeclKind::Def || kind == DeclKind::Type;
    case Role::Level: return kind == DeclKind::Level || kind == DeclKind::Principal;
    case Role::Principal: return kind == DeclKind::Principal;
    case Role::Policy: return kind == DeclKind::Policy;
    case Role::Domain: return kind == DeclKind::Domain;
    case Role::Type:
    case Role::Field: return kind == DeclKind::Type;
  }
  return false;
}

}  // namespace dsec
