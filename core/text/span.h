#pragma once

#include <compare>
#include <cstdint>
#include <string>

#include "core/text/id.h"

namespace dsec {

using FileId = Id<struct FileTag>;

/// Bytes of one declaration's text, so that an edit elsewhere moves no span.
struct Span {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  [[nodiscard]] std::uint32_t size() const { return end - begin; }
  /// The end counts, as it does for a cursor.
  [[nodiscard]] bool touches(std::uint32_t offset) const {
    return begin <= offset && offset <= end;
  }
  [[nodiscard]] bool contains(Span inner) const { return begin <= inner.begin && inner.end <= end; }
  auto operator<=>(const Span&) const = default;
};

/// Counted from 0. LF, CRLF and a lone CR each end a line; the column is in UTF-8 bytes.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  auto operator<=>(const Position&) const = default;
};

struct Range {
  Position start;
  Position end;
  auto operator<=>(const Range&) const = default;
};

struct Location {
  FileId file = kNone;
  Range range;
  auto operator<=>(const Location&) const = default;
};

struct TextEdit {
  Range range;
  std::string text;
  bool operator==(const TextEdit&) const = default;
};

}  // namespace dsec
