#pragma once

#include <cstddef>

#include "core/names/limits.h"

namespace dsec {

/// The entries in the effects of one def or local function.
inline constexpr std::size_t kMaxEffectSize = 50'000;

/// The steps that one pass over a declaration may take, so that what grows exponentially is refused
/// quickly, and at the same point on every machine.
class Budget {
 public:
  Budget(std::size_t expressions, const char* subject, std::size_t scale = 1)
      : limit_(scale * (kBase + kPerExpression * expressions)), subject_(subject) {}

  void spend(std::size_t steps = 1) {
    spent_ += steps;
    if (spent_ > limit_) throw TooLarge(subject_);
  }
  /// For a step that takes memory too.
  void spendOnObject() { spend(kPerObject); }
  [[nodiscard]] std::size_t spent() const { return spent_; }

 private:
  static constexpr std::size_t kBase = 30'000'000;
  static constexpr std::size_t kPerExpression = 1'000;
  static constexpr std::size_t kPerObject = 24;

  std::size_t limit_;
  std::size_t spent_ = 0;
  const char* subject_;
};

}  // namespace dsec
