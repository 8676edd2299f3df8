#include "host/disk.h"

#include <cctype>
#include <cerrno>
#include <system_error>

#include "core/syntax/source_file.h"

namespace dsec::host {

std::string describeFailure(int error) {
  if (error == ENOENT || error == ENOTDIR) return "there is no such file";
  if (error == EISDIR) return "it is a folder";
  std::string words = std::generic_category().message(error);
  words[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(words[0])));
  return words;
}

FileSystem::Contents failedRead(int error) {
  return {FileSystem::Contents::Status::Unreadable, "", describeFailure(error)};
}

FileSystem::Contents oversizedRead() {
  return {FileSystem::Contents::Status::TooLarge, "",
          "it is larger than " + std::to_string(kMaxSourceBytes >> 20U) + " MiB"};
}

// Asked before opening, because opening a device can itself have effects.
std::optional<FileSystem::Contents> refusalToRead(const std::string& path) {
  const FileFacts facts = factsOf(path);
  if (facts.kind == FileFacts::Kind::Missing) return failedRead(facts.error);
  if (facts.kind == FileFacts::Kind::Folder) return failedRead(EISDIR);
  if (facts.kind == FileFacts::Kind::Other) {
    return {{FileSystem::Contents::Status::Unreadable, "", "it is not a regular file"}};
  }
  if (facts.size > static_cast<std::int64_t>(kMaxSourceBytes)) return oversizedRead();
  return std::nullopt;
}

}  // namespace dsec::host
