#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace dsec::server {

/// A text that is not yet joined, so that a message of megabytes is copied only once.
using Pieces = std::initializer_list<std::string_view>;

inline std::size_t sizeOf(Pieces pieces) {
  std::size_t size = 0;
  for (const std::string_view piece : pieces) size += piece.size();
  return size;
}

inline std::string concatenated(Pieces pieces, std::string start = {}) {
  start.reserve(start.size() + sizeOf(pieces));
  for (const std::string_view piece : pieces) start += piece;
  return start;
}

}  // namespace dsec::server
