#include "server/protocol/uri.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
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

std::optional<std::string> pathBehindVersionView(std::string_view uri) {
  // Only these, because in a buffer of any other kind a failed import must not go unmentioned.
  static constexpr auto kSchemes =
      std::to_array<std::string_view>({"git:", "gitlens:", "git-graph:", "pr:", "review:", "hg:",
                                       "svn:", "fugitive:", "diffview:", "gitsigns:"});
  const auto skipScheme = [&](std::string_view scheme) { return skipPrefix(uri, scheme); };
  if (!std::any_of(kSchemes.begin(), kSchemes.end(), skipScheme)) return std::nullopt;
  if (skipPrefix(uri, "//")) uri.remove_prefix(std::min(uri.find('/'), uri.size()));
  std::string path = host::percentDecoded(uri.substr(0, uri.find('?')));
  // Vim's plugins write /work/.git//REVISION/a.dsec.
  constexpr std::string_view kRepository = "/.git/";
  if (const std::size_t start = path.find(kRepository); start != std::string::npos) {
    const std::size_t revision = path.find_first_not_of('/', start + kRepository.size());
    path.erase(start, path.find('/', revision) - start);
  }
  return path;
}

}  // namespace dsec::server
