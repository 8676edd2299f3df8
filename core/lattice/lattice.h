#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/text/span.h"

namespace dsec {

/// Interned: two levels, or two policies with the same pairs, have the same id. The order of ids
/// depends on history, so nothing that users see may be sorted by it.
using PrincipalId = Id<struct PrincipalTag>;
using LevelId = Id<struct LevelTag>;
using PolicyId = Id<struct PolicyTag>;

/// `*` on the left of a pair, `public` on its right.
inline constexpr PrincipalId kEveryone = 0;
inline constexpr LevelId kPublic = 0;
inline constexpr LevelId kNobody = 1;
inline constexpr PolicyId kNoPolicy = 0;
inline constexpr PolicyId kAllPolicy = 1;

struct FlowPair {
  PrincipalId from = kEveryone;
  PrincipalId to = kEveryone;
  auto operator<=>(const FlowPair&) const = default;
};

/// Part of a declassification effect: pairs declared under `allowed` tests for `tested`.
struct Declared {
  PolicyId pairs = kNoPolicy;
  PolicyId tested = kNoPolicy;
  auto operator<=>(const Declared&) const = default;
};
using Declassification = std::vector<Declared>;

/// Levels and policies, with the relations between them memoised. For one thread at a time.
class Lattice {
 public:
  Lattice();
  ~Lattice();

  /// Two files may each declare a principal of one name; they are different principals.
  PrincipalId principal(FileId file, std::string_view name);
  LevelId level(std::vector<PrincipalId> readers);
  PolicyId policy(std::vector<FlowPair> pairs);

  [[nodiscard]] const std::string& nameOf(PrincipalId principal) const;
  [[nodiscard]] FileId fileOf(PrincipalId principal) const;
  /// Sorted by id, and valid as long as the lattice. `kPublic` has the one member `kEveryone`.
  [[nodiscard]] std::span<const PrincipalId> membersOf(LevelId level) const;
  [[nodiscard]] std::span<const FlowPair> pairsOf(PolicyId policy) const;
  [[nodiscard]] std::vector<PrincipalId> membersByName(LevelId level) const;
  [[nodiscard]] std::vector<FlowPair> pairsByName(PolicyId policy) const;
  /// Hashes of the names alone, which give an order that does not depend on history.
  [[nodiscard]] std::uint64_t levelFingerprint(LevelId level) const;
  [[nodiscard]] std::uint64_t policyFingerprint(PolicyId policy) const;

  [[nodiscard]] bool flowsTo(LevelId from, LevelId to) const;
  LevelId readers(PolicyId policy, LevelId level);
  /// Those who may read `to` but not `from`; `kPublic` where that is an open set.
  LevelId newReaders(LevelId from, LevelId to);
  PolicyId unite(PolicyId left, PolicyId right);
  /// The pairs of `declared` that `allowed` does not cover.
  PolicyId uncovered(PolicyId allowed, PolicyId declared);
  bool covers(PolicyId allowed, PolicyId declared);

  PolicyId allPairs(const Declassification& effect);
  /// The pairs for which a domain that allows `allowed` does not admit `effect`.
  PolicyId lacking(PolicyId allowed, const Declassification& effect);

  /// In source syntax, without names of levels or policies: `public`, `a`, `{a, b}`, `{a < b}`.
  [[nodiscard]] std::string showLevel(LevelId level) const;
  [[nodiscard]] std::string showPolicy(PolicyId policy) const;

 private:
  bool coversPair(PolicyId allowed, FlowPair pair);

  struct Tables;
  std::unique_ptr<Tables> tables_;
};

}  // namespace dsec
