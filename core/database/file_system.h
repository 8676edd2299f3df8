#pragma once

#include <string>

namespace dsec {

/// The disk, as the host lends it to the core.
class FileSystem {
 public:
  struct Contents {
    enum class Status : unsigned char { Ok, Unreadable, TooLarge };
    Status status = Status::Ok;
    std::string bytes;
    std::string reason;  ///< Unless Ok, completes "cannot read x: ", as in "it is a folder".
  };

  virtual ~FileSystem() = default;
  /// Never blocks on a pipe or a device, and reads nothing past `kMaxSourceBytes`.
  virtual Contents read(const std::string& path) = 0;
  /// One spelling for all the paths of a file, whether or not it exists.
  virtual std::string canonical(const std::string& path) = 0;
};

}  // namespace dsec
