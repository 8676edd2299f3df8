#include "core/text/encoding.h"

#include <algorithm>
#include <array>
#include <optional>

#include "core/text/utf8.h"

namespace dsec {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";
constexpr std::string_view kUtf16LittleMark = "\xFF\xFE";
constexpr std::string_view kUtf16BigMark = "\xFE\xFF";

constexpr char32_t kFirstHighSurrogate = 0xD800;
constexpr char32_t kFirstLowSurrogate = 0xDC00;
constexpr char32_t kPastSurrogates = 0xE000;
constexpr char32_t kFirstOfTwoUnits = 0x10000;

/// Bytes 0x80 to 0x9F; all others mean what they do in Latin-1. The five that are unassigned stand
/// for themselves, so that every file can be written back.
constexpr std::array<char32_t, 32> kWindows1252{
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

std::string fromWindows1252(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  for (const char byte : bytes) {
    const char32_t value = static_cast<unsigned char>(byte);
    appendUtf8(text, value >= 0x80 && value < 0xA0 ? kWindows1252.at(value - 0x80) : value);
  }
  return text;
}

char toWindows1252(char32_t value) {
  if (value < 0x80 || (value >= 0xA0 && value <= 0xFF)) return static_cast<char>(value);
  const auto index =
      std::find(kWindows1252.begin(), kWindows1252.end(), value) - kWindows1252.begin();
  return index < std::ssize(kWindows1252) ? static_cast<char>(0x80 + index) : '?';
}

/// Nothing if a unit is cut short or a surrogate stands alone.
std::optional<std::string> fromUtf16(std::string_view bytes, Encoding encoding) {
  if (bytes.size() % 2 != 0) return std::nullopt;
  const std::size_t high = encoding == Encoding::Utf16Big ? 0 : 1;
  const auto unitAt = [&](std::size_t offset) -> char32_t {
    if (offset >= bytes.size()) return 0;
    return static_cast<unsigned char>(bytes[offset + high]) * 0x100U +
           static_cast<unsigned char>(bytes[offset + 1 - high]);
  };
  std::string text;
  text.reserve(bytes.size() / 2);
  for (std::size_t offset = 0; offset < bytes.size(); offset += 2) {
    char32_t value = unitAt(offset);
    if (value >= kFirstHighSurrogate && value < kPastSurrogates) {
      offset += 2;
      const char32_t low = unitAt(offset);
      if (value >= kFirstLowSurrogate || low < kFirstLowSurrogate || low >= kPastSurrogates) {
        return std::nullopt;
      }
      value = kFirstOfTwoUnits + ((value - kFirstHighSurrogate) << 10U) + low - kFirstLowSurrogate;
    }
    appendUtf8(text, value);
  }
  return text;
}

void appendUtf16(std::string& bytes, char32_t value, Encoding encoding) {
  const auto appendUnit = [&](char32_t unit) {
    const bool big = encoding == Encoding::Utf16Big;
    bytes += static_cast<char>(big ? unit >> 8U : unit);
    bytes += static_cast<char>(big ? unit : unit >> 8U);
  };
  if (value < kFirstOfTwoUnits) {
    appendUnit(value);
    return;
  }
  appendUnit(kFirstHighSurrogate + ((value - kFirstOfTwoUnits) >> 10U));
  appendUnit(kFirstLowSurrogate + (value & 0x3FFU));
}

}  // namespace

DecodedText decode(std::string bytes) {
  if (bytes.starts_with(kUtf16LittleMark) || bytes.starts_with(kUtf16BigMark)) {
    const Encoding encoding =
        bytes.starts_with(kUtf16BigMark) ? Encoding::Utf16Big : Encoding::Utf16Little;
    if (auto text = fromUtf16(std::string_view(bytes).substr(kUtf16BigMark.size()), encoding)) {
      return {std::move(*text), encoding};
    }
  }
  if (!isValidUtf8(bytes)) return {fromWindows1252(bytes), Encoding::Windows1252};
  if (!bytes.starts_with(kUtf8Mark)) return {std::move(bytes), Encoding::Utf8};
  bytes.erase(0, kUtf8Mark.size());
  return {std::move(bytes), Encoding::Utf8WithMark};
}

std::string encode(std::string_view text, Encoding encoding) {
  if (encoding == Encoding::Utf8) return std::string(text);
  if (encoding == Encoding::Utf8WithMark) return std::string(kUtf8Mark).append(text);
  std::string bytes;
  if (encoding == Encoding::Utf16Little) bytes = kUtf16LittleMark;
  if (encoding == Encoding::Utf16Big) bytes = kUtf16BigMark;
  for (std::size_t offset = 0; offset < text.size();) {
    const CodePoint point = codePointAt(text, offset);
    if (encoding == Encoding::Windows1252) {
      bytes += toWindows1252(point.value);
    } else {
      appendUtf16(bytes, point.value, encoding);
    }
    offset += point.size;
  }
  return bytes;
}

}  // namespace dsec
