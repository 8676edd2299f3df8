#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <type_traits>

namespace dsec {

/// The value of any index or id that refers to nothing.
inline constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

/// An index that cannot be taken for one of another `Tag`. Given a `LevelId level`:
///
///     levels[level]                  // fine: it is still a number
///     lattice.covers(policy, level)  // does not compile
template <typename Tag>
class Id {
 public:
  constexpr Id() = default;
  constexpr Id(std::uint32_t value) : value_(value) {}
  template <typename Other>
  Id(Id<Other>) = delete;

  constexpr operator std::uint32_t() const { return value_; }
  constexpr Id& operator++() {
    ++value_;
    return *this;
  }

 private:
  std::uint32_t value_ = 0;
};

template <typename Tag, typename Other>
requires(!std::is_same_v<Tag, Other>) bool operator==(Id<Tag>, Id<Other>) = delete;

}  // namespace dsec

template <typename Tag>
struct std::hash<dsec::Id<Tag>> {
  std::size_t operator()(dsec::Id<Tag> id) const { return id; }
};
