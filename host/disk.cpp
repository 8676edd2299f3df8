#include "host/disk.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>

#include "core/syntax/source_file.h"

namespace dsec::host {
namespace {

using Contents = FileSystem::Contents;

Contents unreadable(std::string reason) {
  return {Contents::Status::Unreadable, "", std::move(reason)};
}

Contents tooLarge() {
  return {Contents::Status::TooLarge, "",
          "it is larger than " + std::to_string(kMaxSourceBytes >> 20U) + " MiB"};
}

}  // namespace

std::string describeFailure(int error) {
  if (error == ENOENT || error == ENOTDIR) return "there is no such file";
  if (error == EISDIR) return "it is a folder";
  std::string words = std::generic_category().message(error);
  words[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(words[0])));
  return words;
}

Contents readDescriptor(int descriptor) {
  struct stat facts {};
  const bool sized = fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode);
  const std::size_t expected = sized ? static_cast<std::size_t>(facts.st_size) : 0;
  if (expected > kMaxSourceBytes) return tooLarge();

  // The spare byte shows the end of the file without growing the buffer.
  std::string bytes(std::max<std::size_t>(expected + 1, 4096), '\0');
  std::size_t used = 0;
  while (used <= kMaxSourceBytes) {
    if (used == bytes.size()) bytes.resize(std::min(2 * used, kMaxSourceBytes + 1));
    const ssize_t count = ::read(descriptor, &bytes[used], bytes.size() - used);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return unreadable(describeFailure(errno));
    if (count == 0) {
      bytes.resize(used);
      return {Contents::Status::Ok, std::move(bytes), ""};
    }
    used += static_cast<std::size_t>(count);
  }
  return tooLarge();
}

Contents DiskFileSystem::read(const std::string& path) {
  if (path.find('\0') != std::string::npos) return unreadable(describeFailure(ENOENT));
  // Asked before opening, because opening a device can itself have effects.
  struct stat facts {};
  if (stat(path.c_str(), &facts) != 0) return unreadable(describeFailure(errno));
  if (S_ISDIR(facts.st_mode)) return unreadable(describeFailure(EISDIR));
  if (!S_ISREG(facts.st_mode)) return unreadable("it is not a regular file");

  int descriptor = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY);
  if (descriptor < 0) return unreadable(describeFailure(errno));
  const std::unique_ptr<int, void (*)(int*)> closer(&descriptor, [](int* open) { close(*open); });
  return readDescriptor(descriptor);
}

std::string DiskFileSystem::canonical(const std::string& path) {
  // The system would stop at the NUL, and so name another file.
  if (path.find('\0') != std::string::npos) return path;
  std::error_code error;
  const std::filesystem::path absolute = std::filesystem::absolute(path, error);
  if (error) return path;
  const std::filesystem::path resolved = std::filesystem::weakly_canonical(absolute, error);
  return (error ? absolute.lexically_normal() : resolved).string();
}

}  // namespace dsec::host
