#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "host/disk.h"
#include "host/native/file_attributes.h"

namespace dsec::host {
namespace {

/// While one lasts, a signal that would end the process waits, so that no temporary file is left.
/// Blocking the signals would not do: another thread would take them.
class HeldSignals {
 public:
  HeldSignals() {
    struct sigaction hold {};
    hold.sa_handler = [](int signal) { received() = signal; };
    hold.sa_flags = SA_RESTART;
    for (std::size_t index = 0; index < kSignals.size(); ++index) {
      sigaction(kSignals[index], &hold, &former_[index]);
    }
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() {
    for (std::size_t index = 0; index < kSignals.size(); ++index) {
      sigaction(kSignals[index], &former_[index], nullptr);
    }
    if (const int signal = received().exchange(0); signal != 0) raise(signal);
  }

 private:
  static constexpr std::array kSignals{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

  static std::atomic<int>& received() {
    static constinit std::atomic<int> signal = 0;
    return signal;
  }

  std::array<struct sigaction, kSignals.size()> former_{};
};

/// The file that will take another's place. Where the system allows, it has no name until it is
/// complete, so that not even SIGKILL leaves it behind.
class Replacement {
 public:
  explicit Replacement(const std::string& folder) : folder_(folder) {
    descriptor_ = openUnnamedFile(folder);
    if (descriptor_ >= 0) return;
    name_ = folder + ".dsec-fmt-XXXXXX";
    descriptor_ = mkstemp(name_.data());
    if (descriptor_ < 0) name_.clear();
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    if (descriptor_ >= 0) close(descriptor_);
    if (!name_.empty()) unlink(name_.c_str());
  }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  // Each sets `errno` if it fails.

  [[nodiscard]] bool write(std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) return false;
      if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
    return true;
  }

  bool moveTo(const std::string& path) {
    if (fsync(descriptor_) != 0) return false;
    for (int attempt = 0; name_.empty(); ++attempt) {
      const std::string name = fmt::format("{}.dsec-fmt-{}-{}", folder_, getpid(), attempt);
      if (nameFile(descriptor_, name)) {
        name_ = name;
      } else if (errno != EEXIST) {
        return false;
      }
    }
    if (std::rename(name_.c_str(), path.c_str()) != 0) return false;
    name_.clear();
    return true;
  }

 private:
  std::string folder_;
  std::string name_;
  int descriptor_ = -1;
};

std::string wouldLose(std::string_view what) {
  return fmt::format("it would lose its {} ({}); format it in an editor", what,
                     describeFailure(errno));
}

}  // namespace

std::string replaceFile(const std::string& path, std::string_view bytes) {
  // Renaming asks only the folder for permission, and would go over a read-only file.
  struct stat original {};
  if (stat(path.c_str(), &original) != 0 || access(path.c_str(), W_OK) != 0) {
    return describeFailure(errno);
  }
  if (original.st_nlink > 1) {
    return "its other hard links would keep the old text; format it in an editor";
  }

  const HeldSignals held;
  Replacement fresh(path.substr(0, path.rfind('/') + 1));
  const int descriptor = fresh.descriptor();
  if (descriptor < 0 || !fresh.write(bytes)) return describeFailure(errno);
  // In this order, because a change of owner clears some attributes and bits of the mode.
  struct stat made {};
  if (fstat(descriptor, &made) != 0) return describeFailure(errno);
  const bool hasSameOwner = made.st_uid == original.st_uid && made.st_gid == original.st_gid;
  if (!hasSameOwner && fchown(descriptor, original.st_uid, original.st_gid) != 0) {
    return wouldLose("owner or group");
  }
  if (!copyAttributes(path, descriptor)) return wouldLose("ACL or extended attributes");
  if (fchmod(descriptor, original.st_mode & ALLPERMS) != 0) return wouldLose("permissions");
  return fresh.moveTo(path) ? "" : describeFailure(errno);
}

}  // namespace dsec::host
