#include "cli/fmt_replace.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <tuple>

namespace dsec::cli {
namespace {

int fillReplacement(int descriptor, std::string_view bytes, const struct stat& original) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return errno;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  // Only root may give a file away, but anyone may keep a group of their own.
  if (fchown(descriptor, original.st_uid, original.st_gid) != 0) {
    std::ignore = fchown(descriptor, static_cast<uid_t>(-1), original.st_gid);
  }
  const bool done = fchmod(descriptor, original.st_mode & ALLPERMS) == 0 && fsync(descriptor) == 0;
  return done ? 0 : errno;
}

}  // namespace

int replaceFile(const std::string& path, std::string_view bytes) {
  // Renaming asks only the folder for permission, and would go over a read-only file.
  struct stat original {};
  if (stat(path.c_str(), &original) != 0 || access(path.c_str(), W_OK) != 0) return errno;

  std::string temporary = path.substr(0, path.rfind('/') + 1) + ".dsec-fmt-XXXXXX";
  const int descriptor = mkstemp(temporary.data());
  if (descriptor < 0) return errno;
  int error = fillReplacement(descriptor, bytes, original);
  if (close(descriptor) != 0 && error == 0) error = errno;
  if (error == 0 && std::rename(temporary.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) unlink(temporary.c_str());
  return error;
}

}  // namespace dsec::cli
