#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/syntax/ast.h"

namespace dsec {

/// How many steps each expression of a declaration takes, where its text shows that.
class StepCounts {
 public:
  explicit StepCounts(const Decl& decl);

  /// Absent for code with a call, a loop, a `spawn` or an uneven test, outside `atomic`.
  [[nodiscard]] std::optional<std::uint32_t> of(ExprId expr) const {
    return counts_[expr] == kNone ? std::nullopt : std::optional(counts_[expr]);
  }
  /// Whether all the branches of an `if`, `&&`, `||`, `match` or `allowed` take the same steps.
  [[nodiscard]] bool isEven(ExprId test) const { return ofBranches(test) != kNone; }

 private:
  [[nodiscard]] std::uint32_t count(ExprId expr) const;
  [[nodiscard]] std::uint32_t ofBranches(ExprId test) const;

  const Decl& decl_;
  std::vector<std::uint32_t> counts_;
};

}  // namespace dsec
