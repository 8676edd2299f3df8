#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace dsec::server {

/// A temporary folder that only this user can read, made when it is first needed. A report shows
/// the program's secrets.
class ReportFolder {
 public:
  /// A `name` that ends in .dsec is kept as it is, and its file is read-only.
  std::optional<std::string> save(std::string_view name, std::string_view text);
  void remove();

 private:
  std::mutex mutex_;
  std::string path_;
  int count_ = 0;
};

}  // namespace dsec::server
