#include "core/names/spelling.h"

#include <algorithm>
#include <numeric>

namespace dsec {
namespace {

constexpr std::size_t kLongestCompared = 80;
constexpr std::size_t kMostSlips = 3;

char lowered(char byte) { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte + 32) : byte; }

}  // namespace

Silhouette::Silhouette(std::string_view name) : size(name.size()) {
  for (const char byte : name) {
    const auto code = static_cast<unsigned char>(lowered(byte));
    // Digits and letters get a bit each.
    letters |= std::uint64_t{1} << (code < 'A' ? code % 16U : 16U + code % 48U);
  }
}

NearestName::NearestName(std::string_view misspelt)
    : wanted_(misspelt), tolerance_(std::min(misspelt.size() / 3, kMostSlips)) {
  std::transform(wanted_.begin(), wanted_.end(), wanted_.begin(), lowered);
}

void NearestName::offer(std::string_view candidate) {
  const std::size_t longer = std::max(candidate.size(), wanted_.size());
  if (longer > kLongestCompared ||
      longer - std::min(candidate.size(), wanted_.size()) > tolerance_) {
    return;
  }
  const std::size_t distance = distanceTo(candidate);
  if (distance > tolerance_) return;
  if (best_.empty() || distance < tolerance_ || candidate < best_) best_ = candidate;
  tolerance_ = distance;
}

// Insertions, deletions, replacements and swaps of neighbours; case is free.
std::size_t NearestName::distanceTo(std::string_view candidate) {
  const std::size_t width = wanted_.size() + 1;
  rows_.resize(3 * width);
  std::size_t* older = rows_.data();
  std::size_t* above = older + width;
  std::size_t* row = above + width;
  std::iota(above, above + width, 0);
  for (std::size_t line = 1; line <= candidate.size(); ++line) {
    const char byte = lowered(candidate[line - 1]);
    std::size_t least = row[0] = line;
    for (std::size_t column = 1; column < width; ++column) {
      row[column] = std::min({above[column] + 1, row[column - 1] + 1,
                              above[column - 1] + (byte == wanted_[column - 1] ? 0 : 1)});
      if (line > 1 && column > 1 && byte == wanted_[column - 2] &&
          lowered(candidate[line - 2]) == wanted_[column - 1]) {
        row[column] = std::min(row[column], older[column - 2] + 1);
      }
      least = std::min(least, row[column]);
    }
    if (least > tolerance_) return least;
    std::swap(older, above);
    std::swap(above, row);
  }
  return above[width - 1];
}

}  // namespace dsec
