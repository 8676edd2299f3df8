#pragma once

#include <map>
#include <optional>
#include <set>
#include <string_view>
#include <utility>

#include "core/names/name_table.h"

namespace dsec {

/// One file's own names, looked up by what they mean or how they start.
class NameIndex {
 public:
  using Names = std::set<std::string_view>;
  using Sorted = std::set<std::pair<DeclKind, std::string_view>>;

  /// `text` lives in the table for as long as the name has a meaning.
  void add(std::string_view text, const Meaning& meaning);
  void remove(std::string_view text, const Meaning& meaning);

  [[nodiscard]] const std::map<LevelId, Names>& levels() const { return levels_; }
  [[nodiscard]] const std::map<PolicyId, Names>& policies() const { return policies_; }
  [[nodiscard]] const Names& domains() const { return domains_; }
  /// Built at the first call, since a plain check has no use for it.
  const Sorted& sorted(const NameTable& table) const;

 private:
  std::map<LevelId, Names> levels_;
  std::map<PolicyId, Names> policies_;
  Names domains_;
  mutable std::optional<Sorted> sorted_;
};

}  // namespace dsec
