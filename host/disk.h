#pragma once

#include <string>

#include "core/database/file_system.h"

namespace dsec::host {

/// The real disk. It keeps no state, so any number of threads may share one.
class DiskFileSystem : public FileSystem {
 public:
  Contents read(const std::string& path) override;
  /// Absolute, with symbolic links resolved as far as the path exists. A relative path starts at
  /// the working directory.
  std::string canonical(const std::string& path) override;
};

/// Reads to the end of an open file or pipe, but nothing past `kMaxSourceBytes`.
FileSystem::Contents readDescriptor(int descriptor);

/// An `errno` in words that complete "cannot read x: ".
std::string describeFailure(int error);

}  // namespace dsec::host
