#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace dsec::verify {

/// Numbers each distinct row of words, from 0 in order of arrival. Rows never move.
class Interner {
 public:
  using Row = std::span<const std::uint32_t>;

  std::uint32_t intern(Row row);
  [[nodiscard]] Row operator[](std::uint32_t id) const { return entries_[id].row; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t words() const { return words_; }

 private:
  struct Entry {
    Row row;
    std::uint64_t hash;
  };

  Row keep(Row row);
  void grow();

  std::vector<std::vector<std::uint32_t>> blocks_;
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> slots_;
  std::size_t words_ = 0;
};

}  // namespace dsec::verify
