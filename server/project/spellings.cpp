#include "server/project/spellings.h"

#include "host/percent_encoding.h"
#include "server/protocol/uri.h"

namespace dsec::server {

std::string_view withoutFinalSlash(std::string_view text) {
  if (text.ends_with('/')) text.remove_suffix(1);
  return text;
}

void Spellings::setFolders(const std::vector<std::string>& uris, FileSystem& files) {
  folders_.clear();
  for (const std::string& uri : uris) {
    folders_.emplace(withoutFinalSlash(files.canonical(pathOfUri(uri))), withoutFinalSlash(uri));
    learn(withoutFinalSlash(uri), files);
  }
}

void Spellings::learn(std::string_view uri, FileSystem& files) {
  constexpr std::size_t kMaxFoldersUp = 32;
  for (std::size_t up = 0; up <= kMaxFoldersUp; ++up, uri = folderOf(uri)) {
    const std::string path = pathOfUri(uri);
    if (!isOnDisk(path) || path == "/") return;
    if (!learned_.emplace(files.canonical(path), uri).second) return;
  }
}

std::string Spellings::uriOf(const std::string& path) const {
  for (const Table* table : {&folders_, &learned_}) {
    const auto found = nearest(*table, path);
    if (found == table->end()) continue;
    return found->second + host::percentEncoded(std::string_view(path).substr(found->first.size()));
  }
  return uriOfPath(path);
}

bool Spellings::isInFolder(std::string_view path) const {
  return nearest(folders_, path) != folders_.end();
}

Spellings::Table::const_iterator Spellings::nearest(const Table& table, std::string_view path) {
  if (!isOnDisk(path)) return table.end();
  auto found = table.find(path);
  while (found == table.end() && !path.empty()) {
    path = folderOf(path);
    found = table.find(path);
  }
  return found;
}

}  // namespace dsec::server
