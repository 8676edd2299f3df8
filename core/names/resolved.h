#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/names/meaning.h"

namespace dsec {

/// A declaration with what its top-level names mean. Valid until one of those meanings changes.
class Resolved {
 public:
  struct Target {
    const Meaning* meaning = nullptr;
    std::uint32_t peer = kNone;  ///< Its index in the same recursive group.
    MemberRef chosen;  ///< The field that the last check took it for, where it had a choice.
  };

  /// `targets` has one entry for each use, with a null meaning where the name is not declared.
  Resolved(const Decl& decl, std::vector<Target> targets, Lattice& lattice);

  [[nodiscard]] const Decl& decl() const { return *decl_; }
  /// Null unless the name is sound and of the right kind.
  [[nodiscard]] const Meaning* meaningOf(UseId use) const { return targets_[use].meaning; }
  [[nodiscard]] std::uint32_t peerOf(UseId use) const { return targets_[use].peer; }
  [[nodiscard]] MemberRef chosenMember(UseId use) const { return targets_[use].chosen; }
  /// kNone where a part is unknown or broken.
  [[nodiscard]] LevelId level(LevelExprId id) const;
  [[nodiscard]] PolicyId policy(PolicyExprId id) const;
  /// Throws TooLarge.
  [[nodiscard]] WrittenTypePtr type(TypeExprId id) const;
  /// What `WrittenType::variable` is for a `'a`.
  [[nodiscard]] std::uint32_t variable(TypeExprId id) const;

  /// Names that are not declared, or are of the wrong kind.
  [[nodiscard]] const std::vector<UseId>& unknown() const { return unknown_; }
  [[nodiscard]] bool usesBroken() const { return usesBroken_; }
  [[nodiscard]] bool usesTooLarge() const { return usesTooLarge_; }

 private:
  [[nodiscard]] std::optional<Bound> bound(Slice items) const;

  const Decl* decl_;
  Lattice* lattice_;
  std::vector<Target> targets_;
  std::vector<UseId> unknown_;
  bool usesBroken_ = false;
  bool usesTooLarge_ = false;
};

}  // namespace dsec
