#pragma once

#include <algorithm>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

namespace dsec {

/// Sorted sets, each stored once.
template <typename Element>
class SetTable {
 public:
  template <typename Fingerprint>
  std::uint32_t intern(std::vector<Element> elements, Fingerprint fingerprintOf) {
    std::sort(elements.begin(), elements.end());
    elements.erase(std::unique(elements.begin(), elements.end()), elements.end());
    std::uint64_t fingerprint = 0;
    for (const Element& element : elements) fingerprint += fingerprintOf(element);
    for (auto [same, end] = ids_.equal_range(fingerprint); same != end; ++same) {
      if (sets_[same->second] == elements) return same->second;
    }
    const auto id = static_cast<std::uint32_t>(sets_.size());
    sets_.push_back(std::move(elements));
    fingerprints_.push_back(fingerprint);
    ids_.emplace(fingerprint, id);
    return id;
  }

  const std::vector<Element>& operator[](std::uint32_t id) const { return sets_[id]; }
  [[nodiscard]] std::uint64_t fingerprint(std::uint32_t id) const { return fingerprints_[id]; }

 private:
  std::deque<std::vector<Element>> sets_;
  std::vector<std::uint64_t> fingerprints_;
  std::unordered_multimap<std::uint64_t, std::uint32_t> ids_;
};

/// The answers of one operation on two ids.
class PairMemo {
 public:
  template <typename Compute>
  std::uint32_t get(std::uint32_t left, std::uint32_t right, Compute compute) {
    const std::uint64_t key = std::uint64_t{left} << 32U | right;
    if (const auto known = answers_.find(key); known != answers_.end()) return known->second;
    const std::uint32_t answer = compute();
    answers_.emplace(key, answer);
    return answer;
  }

 private:
  std::unordered_map<std::uint64_t, std::uint32_t> answers_;
};

}  // namespace dsec
