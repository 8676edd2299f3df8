#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "core/lattice/bound.h"
#include "core/names/meaning.h"
#include "core/security/path.h"

namespace dsec {

using BoundId = std::uint32_t;

/// A domain with its policy, so that a change of policy changes every effect that names it.
struct Domain {
  FileId file = kNone;
  std::string name;
  PolicyId allows = kNoPolicy;
  bool isKnown = true;
  auto operator<=>(const Domain&) const = default;
};

/// Stands for a domain whose declaration has an error. It admits everything.
inline constexpr DomainId kAnyDomain = 0;

/// The interned values that effects refer to.
class Catalogue {
 public:
  Catalogue() { domain({.allows = kAllPolicy}); }

  BoundId bound(Bound bound) { return bounds_.intern(std::move(bound)); }
  DomainId domain(Domain domain) { return domains_.intern(std::move(domain)); }
  [[nodiscard]] const Bound& boundAt(BoundId id) const { return *bounds_.values[id]; }
  [[nodiscard]] const Domain& domainAt(DomainId id) const { return *domains_.values[id]; }

  Lattice lattice;
  Paths paths;
  /// For declared types: whether a parameter is in a cell or a function.
  std::map<const TypeDefinition*, bool> isMutable;

 private:
  template <typename Value>
  struct Table {
    std::uint32_t intern(Value value) {
      const auto [place, isNew] = ids.try_emplace(std::move(value), values.size());
      if (isNew) values.push_back(&place->first);
      return place->second;
    }
    std::map<Value, std::uint32_t> ids;
    std::vector<const Value*> values;
  };

  Table<Bound> bounds_;
  Table<Domain> domains_;
};

}  // namespace dsec
