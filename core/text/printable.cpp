#include "core/text/printable.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "core/text/utf8.h"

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

bool isUnsafe(char32_t character) {
  return std::any_of(kUnsafeCharacters.begin(), kUnsafeCharacters.end(), [&](CharacterRun run) {
    return run.first <= character && character <= run.last;
  });
}

/// Calls `show` with what stands for each character, and the number of cells that this takes.
template <typename Show>
void forEachGlyph(std::string_view text, const Show& show) {
  while (!text.empty()) {
    const CodePoint point = codePointAt(text, 0);
    const std::string_view bytes = text.substr(0, point.size);
    text.remove_prefix(point.size);
    if (point.value >= U' ' && point.value <= U'~') {
      show(bytes, 1);
    } else if (point.value == U'\t') {
      show("    ", 4);
    } else if (!point.valid || isUnsafe(point.value)) {
      const std::string name = point.valid
                                   ? fmt::format("<U+{:04X}>", std::uint32_t{point.value})
                                   : fmt::format("<{:02X}>", static_cast<unsigned char>(bytes[0]));
      show(name, name.size());
    } else {
      show(bytes, cellWidth(point.value));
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
