#include "host/native/file_attributes.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#ifdef __APPLE__
#include <copyfile.h>
#include <sys/acl.h>
#else
#include <sys/xattr.h>

#include <map>
#include <optional>
#endif

namespace dsec::host {

#ifdef __APPLE__

namespace {

// `fcopyfile` would keep the entries that the new file inherited.
bool copyAcl(int from, int to) {
  acl_t acl = acl_get_fd_np(from, ACL_TYPE_EXTENDED);
  if (acl == nullptr && errno == ENOTSUP) return true;
  if (acl == nullptr && errno == ENOENT) {
    acl_t inherited = acl_get_fd_np(to, ACL_TYPE_EXTENDED);
    if (inherited == nullptr) return true;
    acl_free(inherited);
    acl = acl_init(0);
  }
  if (acl == nullptr) return false;
  const bool copied = acl_set_fd_np(to, acl, ACL_TYPE_EXTENDED) == 0;
  acl_free(acl);
  return copied;
}

}  // namespace

bool copyAttributes(const std::string& path, int descriptor) {
  const int original = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (original < 0) return false;
  const bool copied = fcopyfile(original, descriptor, nullptr, COPYFILE_XATTR) == 0 &&
                      copyAcl(original, descriptor);
  const int error = errno;
  close(original);
  errno = error;
  return copied;
}

int openUnnamedFile(const std::string& /*folder*/) { return -1; }
bool nameFile(int /*descriptor*/, const std::string& /*path*/) { return false; }

#else

namespace {

using Attributes = std::map<std::string, std::string>;

/// On Linux an ACL is one of them.
std::optional<Attributes> attributesOf(int descriptor) {
  constexpr std::size_t kKernelLimit = 65536;
  std::string names(kKernelLimit, '\0');
  const ssize_t size = flistxattr(descriptor, names.data(), names.size());
  if (size < 0) return errno == ENOTSUP ? std::optional(Attributes()) : std::nullopt;
  Attributes attributes;
  std::string value(kKernelLimit, '\0');
  for (std::size_t at = 0; at < static_cast<std::size_t>(size); at = names.find('\0', at) + 1) {
    const std::string name = &names[at];
    // The kernel derives these two from the contents.
    if (name == "security.ima" || name == "security.evm") continue;
    const ssize_t length = fgetxattr(descriptor, name.c_str(), value.data(), value.size());
    if (length < 0) return std::nullopt;
    attributes[name] = value.substr(0, static_cast<std::size_t>(length));
  }
  return attributes;
}

std::string pathOfDescriptor(int descriptor) {
  return "/proc/self/fd/" + std::to_string(descriptor);
}

}  // namespace

bool copyAttributes(const std::string& path, int descriptor) {
  const int original = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (original < 0) return false;
  const std::optional<Attributes> wanted = attributesOf(original);
  close(original);
  if (!wanted) return false;
  const std::optional<Attributes> present = attributesOf(descriptor);
  if (!present) return false;
  for (const auto& [name, value] : *present) {
    if (!wanted->contains(name) && fremovexattr(descriptor, name.c_str()) != 0) return false;
  }
  // Backwards, so that `user.*` is set before an ACL can take away the right to set it.
  for (auto entry = wanted->rbegin(); entry != wanted->rend(); ++entry) {
    const auto& [name, value] = *entry;
    const auto same = present->find(name);
    if (same != present->end() && same->second == value) continue;
    if (fsetxattr(descriptor, name.c_str(), value.data(), value.size(), 0) != 0) return false;
  }
  return true;
}

int openUnnamedFile(const std::string& folder) {
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor < 0 || access(pathOfDescriptor(descriptor).c_str(), F_OK) == 0) return descriptor;
  close(descriptor);  // Without /proc it could never be named.
  return -1;
}

bool nameFile(int descriptor, const std::string& path) {
  const std::string unnamed = pathOfDescriptor(descriptor);
  return linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

#endif

}  // namespace dsec::host
