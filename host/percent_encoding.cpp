#include "host/percent_encoding.h"

#include <fmt/format.h>

#include <cctype>
#include <charconv>

namespace dsec::host {

std::string percentEncoded(std::string_view path) {
  constexpr std::string_view kPlain = "/-._~";
  std::string encoded;
  for (const char character : path) {
    const auto byte = static_cast<unsigned char>(character);
    if (std::isalnum(byte) != 0 || kPlain.find(character) != std::string_view::npos) {
      encoded += character;
    } else {
      encoded += fmt::format("%{:02X}", byte);
    }
  }
  return encoded;
}

std::string percentDecoded(std::string_view text) {
  std::string decoded;
  decoded.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char* here = &text[at];
    unsigned char byte = 0;
    const bool escaped = *here == '%' && at + 2 < text.size() &&
                         std::from_chars(here + 1, here + 3, byte, 16).ptr == here + 3;
    decoded += escaped ? static_cast<char>(byte) : *here;
    if (escaped) at += 2;
  }
  return decoded;
}

}  // namespace dsec::host
