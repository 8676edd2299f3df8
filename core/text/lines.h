#pragma once

// LF, CRLF and a lone CR each end a line.

#include <cstdint>
#include <string_view>
#include <vector>

namespace dsec {

inline bool isLineEnd(char byte) { return byte == '\n' || byte == '\r'; }

/// The offset of the first line end at or after `offset`, or else the size of `text`.
std::uint32_t endOfLine(std::string_view text, std::uint32_t offset);
std::uint32_t countLineEnds(std::string_view text);
/// The offset after each line end.
std::vector<std::uint32_t> laterLineStarts(std::string_view text);

}  // namespace dsec
