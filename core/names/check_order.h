#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/names/name_table.h"

namespace dsec {

/// The order in which one file's names are checked: each has a higher rank than those that its
/// meaning depends on, except within a cycle, whose names form a group of one rank.
///
/// A name keeps its rank while its declaration is edited. Only an edit that breaks the order, or
/// changes a cycle, makes the whole file be ranked again.
class CheckOrder {
 public:
  /// `changed` are the names whose definers changed. Returns those whose group changed.
  std::vector<NameId> update(const NameTable& table, std::span<const NameId> changed);
  void forget(NameId name) { places_[name] = {}; }

  [[nodiscard]] std::uint32_t rankOf(NameId name) const { return places_[name].rank; }
  /// Sorted by id. Empty unless the name is on a cycle with others.
  [[nodiscard]] std::span<const NameId> groupOf(NameId name) const;

 private:
  struct Place {
    std::uint32_t rank = 0;
    DeclKind kind = DeclKind::Blank;  ///< Decides which uses of the name are dependencies.
    std::shared_ptr<const std::vector<NameId>> group;
    std::vector<NameId> usedPeers;
  };

  bool placeAlone(const NameTable& table, NameId name);
  std::vector<NameId> placeAll(const NameTable& table);
  [[nodiscard]] std::vector<NameId> peersAmong(std::vector<NameId> used, NameId name) const;

  std::vector<Place> places_;
  std::vector<NameId> scratch_;
};

}  // namespace dsec
