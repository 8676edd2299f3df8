#include "tests/generator/choices.h"

#include <algorithm>
#include <numeric>

namespace dsec::test {

// A 64-bit linear congruential step, scrambled: the standard distributions differ between
// libraries, and a seed must mean the same everywhere.
std::uint64_t Choices::next() {
  state_ = state_ * 6364136223846793005U + 1442695040888963407U;
  const std::uint64_t mixed = (state_ ^ (state_ >> 31U)) * 0x9E3779B97F4A7C15U;
  return mixed >> 32U;
}

std::size_t Choices::weighted(const std::vector<unsigned>& weights) {
  std::size_t pick = 0;
  if (!replays_) {
    std::uint64_t ticket = next() % std::accumulate(weights.begin(), weights.end(), 0U);
    for (; ticket >= weights[pick]; ++pick) ticket -= weights[pick];
  } else if (position() < script_.size()) {
    pick = script_[position()];
    if (pick >= weights.size() || weights[pick] == 0) pick = 0;
  }
  recording_.picks.push_back(static_cast<std::uint32_t>(pick));
  return pick;
}

std::vector<std::vector<std::uint32_t>> simplifications(const Recording& recording) {
  const std::vector<std::uint32_t>& picks = recording.picks;
  const auto at = [&](std::size_t index) {
    return picks.begin() + static_cast<std::ptrdiff_t>(std::min(index, picks.size()));
  };
  std::vector<std::vector<std::uint32_t>> found;
  const auto replace = [&](Recording::Part part, const std::vector<std::uint32_t>& replacement) {
    std::vector<std::uint32_t>& edited = found.emplace_back(at(0), at(part.begin));
    edited.insert(edited.end(), replacement.begin(), replacement.end());
    edited.insert(edited.end(), at(part.end), picks.end());
  };

  for (auto part = recording.parts.rbegin(); part != recording.parts.rend(); ++part) {
    // The simplest expression of a type takes a few picks; how many depends on the type.
    for (std::size_t zeros = 0; zeros < std::min<std::size_t>(5, part->end - part->begin);
         ++zeros) {
      replace(*part, std::vector<std::uint32_t>(zeros, 0));
    }
    for (auto inner = part + 1; inner != recording.parts.rend() && inner->begin >= part->begin;
         ++inner) {
      replace(*part, {at(inner->begin), at(inner->end)});
    }
  }
  for (std::size_t index = 0; index < picks.size(); ++index) {
    if (picks[index] > 0) replace({index, index + 1}, {0});
    if (picks[index] > 1) replace({index, index + 1}, {picks[index] - 1});
  }
  return found;
}

}  // namespace dsec::test
