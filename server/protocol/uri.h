#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dsec::server {

/// The absolute path that a `file:` URI names on this machine, with symbolic links left as they
/// are. Any other URI stands for itself, and is never absolute.
std::string pathOfUri(std::string_view uri);
/// The inverse of `pathOfUri`, up to spelling.
std::string uriOfPath(std::string_view path);

/// For the URI of a diff view, such as `git:/work/a.dsec?HEAD`: the file that it shows a version
/// of.
std::optional<std::string> pathBehindVersionView(std::string_view uri);

inline bool isOnDisk(std::string_view path) { return path.starts_with('/'); }
/// All before the last `/`: empty for what lies in the root folder.
inline std::string_view folderOf(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string_view::npos ? std::string_view() : path.substr(0, slash);
}
inline std::string_view baseName(std::string_view path) { return path.substr(path.rfind('/') + 1); }

}  // namespace dsec::server
