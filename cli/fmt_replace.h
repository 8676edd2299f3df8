#pragma once

#include <string>
#include <string_view>

namespace dsec::cli {

/// Gives the file new contents in one step: a reader, or a crash, sees all of the old or all of the
/// new. It keeps its permissions and, where the system lets it, its owner. `path` is canonical, so
/// that a symbolic link to the file stays one. Gives 0, or the `errno` of the failure.
int replaceFile(const std::string& path, std::string_view bytes);

}  // namespace dsec::cli
