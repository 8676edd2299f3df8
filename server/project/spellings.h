#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/file_system.h"

namespace dsec::server {

/// How the client would spell the URI of a file that is not open. The workspace knows files by
/// canonical paths, but to an editor another spelling, or a resolved link, is another file.
class Spellings {
 public:
  /// Files in a workspace folder are spelled as that folder is, whatever else is known.
  void setFolders(const std::vector<std::string>& uris, FileSystem& files);
  /// Learns from a URI how to spell its file, and each folder above it.
  void learn(std::string_view uri, FileSystem& files);
  [[nodiscard]] std::string uriOf(const std::string& path) const;
  [[nodiscard]] bool isInFolder(std::string_view path) const;

 private:
  /// From a canonical path to its URI; neither ends in `/`.
  using Table = std::map<std::string, std::string, std::less<>>;

  static Table::const_iterator nearest(const Table& table, std::string_view path);

  Table folders_;
  Table learned_;
};

/// Without any final `/`, so that a name can be joined to it.
std::string_view withoutFinalSlash(std::string_view text);

}  // namespace dsec::server
