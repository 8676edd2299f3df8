#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace dsec {

/// The length of a name and the letters in it: enough to rule out most candidates at a glance.
struct Silhouette {
  Silhouette() = default;
  explicit Silhouette(std::string_view name);

  [[nodiscard]] bool mayBeWithin(std::size_t slips, Silhouette other) const {
    return size + slips >= other.size && other.size + slips >= size &&
           hasAtMost(slips, letters & ~other.letters) && hasAtMost(slips, other.letters & ~letters);
  }

  std::uint64_t letters = 0;
  std::size_t size = 0;

 private:
  static bool hasAtMost(std::size_t count, std::uint64_t bits) {
    for (; count > 0; --count) bits &= bits - 1;
    return bits == 0;
  }
};

/// Finds the candidate that a misspelt name most likely meant. The order of offers does not matter.
class NearestName {
 public:
  explicit NearestName(std::string_view misspelt);

  [[nodiscard]] const std::string& wanted() const { return wanted_; }
  /// How many slips away a candidate may be.
  [[nodiscard]] std::size_t tolerance() const { return tolerance_; }

  void offer(std::string_view candidate);
  /// Empty if none was near.
  [[nodiscard]] const std::string& best() const { return best_; }

 private:
  std::size_t distanceTo(std::string_view candidate);

  std::string wanted_;
  std::size_t tolerance_;
  std::string best_;
  std::vector<std::size_t> rows_;
};

}  // namespace dsec
