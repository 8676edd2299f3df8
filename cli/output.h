#pragma once

#include <cstdint>
#include <string_view>

namespace dsec::cli {

/// Results go to `Out`; everything else goes to `Err`.
enum class Stream : std::uint8_t { Out, Err };

/// `Out` is buffered. Throws `UsageError` once it cannot be written, so that a lost result never
/// ends in success. Pass text from the user's files through `printable` first.
void print(std::string_view text, Stream stream = Stream::Out);
void flushOutput();
bool isTerminal(Stream stream);

}  // namespace dsec::cli
