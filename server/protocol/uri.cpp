#include "server/protocol/uri.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

namespace dsec::server {
namespace {

bool skipPrefix(std::string_view& text, std::string_view lowerCase) {
  const std::string_view start = text.substr(0, lowerCase.size());
  if (!std::equal(start.begin(), start.end(), lowerCase.begin(), lowerCase.end(),
                  [](unsigned char given, char lower) { return std::tolower(given) == lower; })) {
    return false;
  }
  text.remove_prefix(start.size());
  return true;
}

/// A `%` that starts no escape stands for itself, as some clients mean it to.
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

}  // namespace

std::string pathOfUri(std::string_view uri) {
  std::string_view rest = uri;
  if (skipPrefix(rest, "file:")) {
    if (skipPrefix(rest, "//")) skipPrefix(rest, "localhost");
    std::string path = percentDecoded(rest);
    if (isOnDisk(path) && path.find('\0') == std::string::npos) return path;
  }
  return isOnDisk(uri) ? fmt::format("buffer:{}", uri) : std::string(uri);
}

std::string uriOfPath(std::string_view path) {
  return isOnDisk(path) ? "file://" + percentEncoded(path) : std::string(path);
}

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

}  // namespace dsec::server
