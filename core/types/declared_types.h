#pragma once

#include <deque>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/names/resolved.h"
#include "core/types/type_error.h"

namespace dsec {

/// Owns the records and variants of one file, old versions too, since stale types point to them.
struct DefinitionStore {
  FileId file = kNone;
  std::deque<TypeDefinition> all;
  std::map<std::string, const TypeDefinition*, std::less<>> latest;
};

/// A `type` declaration. A use whose target has a `peer` names that member of its group.
struct TypeDeclaration {
  const Decl* decl = nullptr;
  std::vector<Resolved::Target> targets;
};

struct DeclaredType {
  std::vector<UseId> unknown;
  std::vector<TypeError> errors;
  WrittenTypePtr written;  ///< What its name stands for. Null if anything in the group is wrong.
  const TypeDefinition* definition = nullptr;  ///< Null for an alias too.
};

/// Gives meaning to types that use each other, which come in source order. Definitions that say
/// what they did before keep their addresses, so that their users need no new check.
std::vector<DeclaredType> declareTypes(std::span<const TypeDeclaration> group,
                                       DefinitionStore& store, Lattice& lattice);

}  // namespace dsec
