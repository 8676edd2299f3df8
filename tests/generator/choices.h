#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace dsec::test {

/// The decisions that made a program. Shrinking edits these and writes the program again, so it
/// can never break the program's types.
struct Recording {
  struct Part {
    std::size_t begin = 0;
    std::size_t end = 0;
  };
  std::vector<std::uint32_t> picks;
  std::vector<Part> parts;  ///< The picks of each expression; inner ones first.
};

/// A source of decisions: random, or replayed. Pick 0 is always the simplest.
class Choices {
 public:
  explicit Choices(std::uint64_t seed) : state_(seed) {}
  explicit Choices(std::vector<std::uint32_t> picks) : script_(std::move(picks)), replays_(true) {}

  /// An index whose weight is not 0. The first weight is never 0.
  std::size_t weighted(const std::vector<unsigned>& weights);
  std::size_t below(std::size_t count) { return weighted(std::vector<unsigned>(count, 1)); }
  bool percent(unsigned chance) { return weighted({100 - chance, chance}) == 1; }
  template <typename T>
  T among(const std::vector<T>& items) {
    return items[below(items.size())];
  }
  /// One of `weights`, to favour some constructs throughout a program. It is not recorded, since
  /// weights other than 0 make no difference to a replay.
  unsigned bias(const std::vector<unsigned>& weights) { return weights[next() % weights.size()]; }

  [[nodiscard]] std::size_t position() const { return recording_.picks.size(); }
  void closePart(std::size_t begin) { recording_.parts.push_back({begin, position()}); }
  [[nodiscard]] const Recording& recording() const { return recording_; }

 private:
  std::uint64_t next();

  std::uint64_t state_ = 0;
  std::vector<std::uint32_t> script_;
  bool replays_ = false;
  Recording recording_;
};

/// Picks that are likely to give a simpler program, the boldest first.
std::vector<std::vector<std::uint32_t>> simplifications(const Recording& recording);

}  // namespace dsec::test
