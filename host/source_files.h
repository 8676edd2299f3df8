#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/text/executor.h"

namespace dsec::host {

inline constexpr std::string_view kSourceExtension = ".dsec";

struct SourceFiles {
  struct Unreadable {
    std::string folder;
    std::string reason;  ///< Completes "cannot read x: ".
  };
  std::vector<std::string> paths;  ///< Sorted; each starts with the folder as it was given.
  std::vector<Unreadable> unreadable;
};

/// The .dsec files under `folder`, at any depth. It follows symbolic links but enters no folder
/// twice, and leaves out hidden entries and the folders of `isSkippedFolder`.
SourceFiles findSourceFiles(const std::string& folder, const StopRequested& stop = {});

/// Whether a search passes over a folder of this name: a hidden one, `build` or `node_modules`.
/// A search also passes over any folder that holds a CMakeCache.txt or a CACHEDIR.TAG.
bool isSkippedFolder(std::string_view name);

}  // namespace dsec::host
