#include "core/verify/semantics/interner.h"

#include <algorithm>

#include "core/text/span.h"

namespace dsec::verify {

std::uint32_t Interner::intern(Row row) {
  std::uint64_t hash = row.size();
  for (const std::uint32_t word : row) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29U;
  }
  if (entries_.size() * 2 >= slots_.size()) grow();
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot] != kNone; slot = (slot + 1) & mask) {
    const Entry& entry = entries_[slots_[slot]];
    if (entry.hash == hash &&
        std::equal(row.begin(), row.end(), entry.row.begin(), entry.row.end())) {
      return slots_[slot];
    }
  }
  slots_[slot] = static_cast<std::uint32_t>(entries_.size());
  entries_.push_back({keep(row), hash});
  return slots_[slot];
}

Interner::Row Interner::keep(Row row) {
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < row.size()) {
    blocks_.emplace_back().reserve(std::max({row.size(), words_ / 2, std::size_t{256}}));
  }
  std::vector<std::uint32_t>& block = blocks_.back();
  block.insert(block.end(), row.begin(), row.end());
  words_ += row.size();
  return Row(block).last(row.size());
}

void Interner::grow() {
  slots_.assign(std::max<std::size_t>(64, slots_.size() * 2), kNone);
  const std::size_t mask = slots_.size() - 1;
  for (std::uint32_t id = 0; id < entries_.size(); ++id) {
    std::size_t slot = entries_[id].hash & mask;
    while (slots_[slot] != kNone) slot = (slot + 1) & mask;
    slots_[slot] = id;
  }
}

}  // namespace dsec::verify
