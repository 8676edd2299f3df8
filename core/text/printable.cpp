#include "core/text/printable.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>

namespace dsec {
namespace {

struct CharacterRun {
  char32_t first;
  char32_t last;
};

constexpr auto kUnsafeCharacters = std::to_array<CharacterRun>({
    {0x00, 0x1F},
    {0x7F, 0x9F},
    {0x061C, 0x061C},
    {0x200B, 0x200B},
    {0x200E, 0x200F},
    {0x2028, 0x202E},
    {0x2060, 0x2069},
    {0xFEFF, 0xFEFF},
    {0xE0000, 0xE007F},
});

constexpr auto kCombiningCharacters = std::to_array<CharacterRun>({
    {0x0300, 0x036F},
    {0x0483, 0x0489},
    {0x0591, 0x05BD},
    {0x0610, 0x061A},
    {0x064B, 0x065F},
    {0x0941, 0x0948},
    {0x094D, 0x094D},
    {0x0E31, 0x0E31},
    {0x0E34, 0x0E3A},
    {0x0E47, 0x0E4E},
    {0x1160, 0x11FF},
    {0x1AB0, 0x1AFF},
    {0x1DC0, 0x1DFF},
    {0x200C, 0x200D},
    {0x20D0, 0x20FF},
    {0x3099, 0x309A},
    {0xFE00, 0xFE0F},
    {0xFE20, 0xFE2F},
});

constexpr auto kWideCharacters = std::to_array<CharacterRun>({
    {0x1100, 0x115F},
    {0x2705, 0x2705},
    {0x274C, 0x274C},
    {0x2B50, 0x2B50},
    {0x2E80, 0x303E},
    {0x3041, 0xA4CF},
    {0xAC00, 0xD7A3},
    {0xF900, 0xFAFF},
    {0xFE30, 0xFE6F},
    {0xFF01, 0xFF60},
    {0xFFE0, 0xFFE6},
    {0x1F300, 0x1F64F},
    {0x1F680, 0x1F6FF},
    {0x1F7E0, 0x1F7EB},
    {0x1F900, 0x1FAFF},
    {0x20000, 0x3FFFD},
});

bool isAmong(std::span<const CharacterRun> runs, char32_t character) {
  return std::any_of(runs.begin(), runs.end(), [character](CharacterRun run) {
    return run.first <= character && character <= run.last;
  });
}

/// Removes the first character of `text`, or its first byte where that starts no valid UTF-8.
std::optional<char32_t> takeCharacter(std::string_view& text) {
  const std::string_view whole = text;
  const auto lead = static_cast<unsigned char>(whole[0]);
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return std::nullopt;
  const std::size_t size = 2 + std::size_t{lead >= 0xE0} + std::size_t{lead >= 0xF0};
  if (whole.size() < size) return std::nullopt;
  char32_t character = lead & (0x7FU >> size);
  for (const char each : whole.substr(1, size - 1)) {
    const auto byte = static_cast<unsigned char>(each);
    if ((byte & 0xC0U) != 0x80) return std::nullopt;
    character = (character << 6U) | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> kSmallest{0x80, 0x800, 0x10000};
  const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
  if (character < kSmallest.at(size - 2) || character > 0x10FFFF || surrogate) return std::nullopt;
  text = whole.substr(size);
  return character;
}

/// Calls `show` with what stands for each character, and the number of cells that this takes.
template <typename Show>
void forEachGlyph(std::string_view text, const Show& show) {
  while (!text.empty()) {
    const std::string_view before = text;
    const std::optional<char32_t> character = takeCharacter(text);
    const std::string_view bytes = before.substr(0, before.size() - text.size());
    if (character >= U' ' && character <= U'~') {
      show(bytes, 1);
    } else if (character == U'\t') {
      show("    ", 4);
    } else if (!character || isAmong(kUnsafeCharacters, *character)) {
      const std::string name = character
                                   ? fmt::format("<U+{:04X}>", std::uint32_t{*character})
                                   : fmt::format("<{:02X}>", static_cast<unsigned char>(bytes[0]));
      show(name, name.size());
    } else if (isAmong(kCombiningCharacters, *character)) {
      show(bytes, 0);
    } else {
      show(bytes, isAmong(kWideCharacters, *character) ? 2 : 1);
    }
  }
}

}  // namespace

std::string printable(std::string_view text) {
  std::string shown;
  forEachGlyph(text, [&](std::string_view glyph, std::size_t /*cells*/) { shown += glyph; });
  return shown;
}

std::size_t printedWidth(std::string_view text) {
  std::size_t width = 0;
  forEachGlyph(text, [&](std::string_view /*glyph*/, std::size_t cells) { width += cells; });
  return width;
}

}  // namespace dsec
