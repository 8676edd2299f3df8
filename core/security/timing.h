#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace dsec {

/// What becomes of a leak that goes through running time alone. The stricter comes first.
enum class Timing : std::uint8_t { Error, Warn };

constexpr std::string_view nameOf(Timing timing) {
  return timing == Timing::Warn ? "warn" : "error";
}

constexpr std::optional<Timing> timingNamed(std::string_view name) {
  for (const Timing each : {Timing::Error, Timing::Warn}) {
    if (nameOf(each) == name) return each;
  }
  return std::nullopt;
}

}  // namespace dsec
