#pragma once

// All that the programs ask of the disk. host/native and host/wasm each implement it.

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/file_system.h"

namespace dsec::host {

/// The real disk. It keeps no state, so any number of threads may share one.
class DiskFileSystem : public FileSystem {
 public:
  Contents read(const std::string& path) override;
  /// Absolute, with symbolic links resolved as far as the path exists. A relative path starts at
  /// the working directory. On Windows, `C:\work\a.dsec` becomes `/C:/work/a.dsec`.
  std::string canonical(const std::string& path) override;
};

/// A canonical path as the user's system writes it. Only on Windows does that differ.
std::string systemSpelling(const std::string& canonicalPath);

struct FileFacts {
  enum class Kind : std::uint8_t { Missing, File, Folder, Other };
  int error = 0;  ///< An `errno`, if `Missing`.
  Kind kind = Kind::Missing;
  std::uint64_t device = 0;
  std::uint64_t inode = 0;
  std::int64_t size = 0;
  std::chrono::nanoseconds changedAt{};  ///< Since 1970, of the contents or the permissions.
};

/// Follows symbolic links.
FileFacts factsOf(const std::string& path);

struct FolderListing {
  struct Entry {
    std::string name;
    bool isFolder = false;  ///< Or a link to one.
    bool isLink = false;
  };
  int error = 0;  ///< An `errno`, if the entries are not all there.
  std::vector<Entry> entries;
};

FolderListing listFolder(const std::string& folder);

/// Where a symbolic link points, as it was written; nothing if `path` is no link.
std::optional<std::string> readLink(const std::string& path);

/// Gives the file new contents in one step, so that a reader, or a crash, sees all of the old or
/// all of the new. It keeps its owner, permissions, ACL and extended attributes, or is left as it
/// is. `path` is canonical. Returns nothing, or words that complete "cannot write x: ".
std::string replaceFile(const std::string& path, std::string_view bytes);

/// Reads to the end of an open file or pipe, but nothing past `kMaxSourceBytes`.
FileSystem::Contents readDescriptor(int descriptor);

/// An `errno` in words that complete "cannot read x: ".
std::string describeFailure(int error);

/// The answer to a read that must not even open `path`, or nothing if it may go ahead.
std::optional<FileSystem::Contents> refusalToRead(const std::string& path);
FileSystem::Contents failedRead(int error);
FileSystem::Contents oversizedRead();

}  // namespace dsec::host
