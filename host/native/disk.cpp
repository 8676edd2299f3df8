#include "host/disk.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "core/syntax/source_file.h"
#include "host/native/platform.h"

namespace dsec::host {
namespace {

/// The system would stop at the NUL, and so name another file.
bool hasNul(const std::string& path) { return path.find('\0') != std::string::npos; }

}  // namespace

FileSystem::Contents readDescriptor(int descriptor) {
  struct stat facts {};
  const bool sized = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
  const std::size_t expected = sized ? static_cast<std::size_t>(facts.st_size) : 0;
  if (expected > kMaxSourceBytes) return oversizedRead();

  // The spare byte shows the end of the file without growing the buffer.
  std::string bytes(std::max<std::size_t>(expected + 1, 4096), '\0');
  std::size_t used = 0;
  while (used <= kMaxSourceBytes) {
    if (used == bytes.size()) bytes.resize(std::min(2 * used, kMaxSourceBytes + 1));
    const ssize_t count = ::read(descriptor, &bytes[used], bytes.size() - used);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return failedRead(errno);
    if (count == 0) {
      bytes.resize(used);
      return {FileSystem::Contents::Status::Ok, std::move(bytes), ""};
    }
    used += static_cast<std::size_t>(count);
  }
  return oversizedRead();
}

FileSystem::Contents DiskFileSystem::read(const std::string& path) {
  if (std::optional<Contents> refusal = refusalToRead(path)) return std::move(*refusal);
  int descriptor = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) return failedRead(errno);
  const std::unique_ptr<int, void (*)(int*)> closer(&descriptor, [](int* open) { close(*open); });
  return readDescriptor(descriptor);
}

std::string DiskFileSystem::canonical(const std::string& path) {
  if (hasNul(path)) return path;
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  if (error) return path;
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(absolute, error);
  return (error ? absolute.lexically_normal() : resolved).string();
}

std::string systemSpelling(const std::string& canonicalPath) { return canonicalPath; }

FileFacts factsOf(const std::string& path) {
  if (hasNul(path)) return {.error = ENOENT};
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return {.error = errno};
  using Kind = FileFacts::Kind;
  const Kind unlessFile = S_ISDIR(facts.st_mode) ? Kind::Folder : Kind::Other;
  return {.kind = S_ISREG(facts.st_mode) ? Kind::File : unlessFile,
          .device = static_cast<std::uint64_t>(facts.st_dev),
          .inode = facts.st_ino,
          .size = facts.st_size,
          .changedAt = changeTimeOf(facts)};
}

FolderListing listFolder(const std::string& folder) {
  if (hasNul(folder)) return {.error = ENOENT};
  FolderListing listing;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    listing.entries.push_back({entry->path().filename().string(), entry->is_directory(ignored),
                               entry->is_symlink(ignored)});
  }
  listing.error = error.value();
  return listing;
}

std::optional<std::string> readLink(const std::string& path) {
  std::error_code error;
  const std::filesystem::path target = std::filesystem::read_symlink(path, error);
  if (error || hasNul(path)) return std::nullopt;
  return target.string();
}

}  // namespace dsec::host
