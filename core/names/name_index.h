#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <tuple>

#include "core/names/name_table.h"
#include "core/text/executor.h"

namespace dsec {

/// One file's own names, looked up by what they mean or how they start.
class NameIndex {
 public:
  using Names = std::set<std::string_view>;
  using Sorted = std::set<std::tuple<Namespace, DeclKind, std::string_view>>;

  /// For a name that has its `own` meaning. It must be removed before that changes.
  void add(const NameTable::Name& name);
  void remove(const NameTable::Name& name);

  [[nodiscard]] const std::map<LevelId, Names>& levels() const { return levels_; }
  [[nodiscard]] const std::map<PolicyId, Names>& policies() const { return policies_; }
  /// Both of the above as one text, to compare with an earlier one. It is kept until they change.
  const std::string& levelsAndPolicies() const;
  [[nodiscard]] const Names& domains() const { return domains_; }
  /// Built at the first call, since a plain check has no use for it.
  const Sorted& sorted(const NameTable& table) const;
  /// Builds it ahead of that call. False if stopped; no work is lost.
  bool sort(const NameTable& table, const StopRequested& stop) const;

 private:
  std::map<LevelId, Names> levels_;
  std::map<PolicyId, Names> policies_;
  Names domains_;
  mutable std::string levelsAndPolicies_;
  mutable std::optional<Sorted> sorted_;
  mutable NameId sortedUpTo_ = 0;
};

}  // namespace dsec
