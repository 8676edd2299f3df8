#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace dsec {

enum class Mechanism : std::uint8_t { Static, Dynamic, Annotated };

constexpr std::string_view nameOf(Mechanism mechanism) {
  switch (mechanism) {
    case Mechanism::Dynamic: return "dynamic";
    case Mechanism::Annotated: return "annotated";
    case Mechanism::Static: break;
  }
  return "static";
}

constexpr std::optional<Mechanism> mechanismNamed(std::string_view name) {
  for (const Mechanism each : {Mechanism::Static, Mechanism::Dynamic, Mechanism::Annotated}) {
    if (nameOf(each) == name) return each;
  }
  return std::nullopt;
}

}  // namespace dsec
