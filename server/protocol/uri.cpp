#include "server/protocol/uri.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "host/percent_encoding.h"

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

}  // namespace

std::string pathOfUri(std::string_view uri) {
  std::string_view rest = uri;
  if (skipPrefix(rest, "file:")) {
    if (skipPrefix(rest, "//")) skipPrefix(rest, "localhost");
    std::string path = host::percentDecoded(rest);
    if (isOnDisk(path) && path.find('\0') == std::string::npos) return path;
  }
  return isOnDisk(uri) ? fmt::format("buffer:{}", uri) : std::string(uri);
}

std::string uriOfPath(std::string_view path) {
  return isOnDisk(path) ? "file://" + host::percentEncoded(path) : std::string(path);
}

}  // namespace dsec::server
