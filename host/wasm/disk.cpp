#include "host/disk.h"

#include <array>
#include <cerrno>
#include <string_view>
#include <utility>

#include "core/syntax/source_file.h"
#include "host/wasm/imports.h"

namespace dsec::host {
namespace {

/// Once a command has run past the engine's stack or memory, JavaScript starts it again and refuses
/// every source with one of two codes. So each command reports that in its own format.
FileSystem::Contents contentsOf(int size) {
  using Status = FileSystem::Contents::Status;
  if (size == -EOVERFLOW) {
    return {Status::TooLarge, "", "the program nests deeper than this JavaScript engine allows"};
  }
  if (size == -ENOMEM) {
    return {Status::TooLarge, "", "the program needs more memory than this JavaScript engine has"};
  }
  if (size < 0) return failedRead(-size);
  if (static_cast<std::size_t>(size) > kMaxSourceBytes) return oversizedRead();
  return {Status::Ok, js::takeAnswer(size), ""};
}

}  // namespace

FileSystem::Contents readDescriptor(int /*descriptor*/) {
  return contentsOf(js::readInput(kMaxSourceBytes + 1));
}

FileSystem::Contents DiskFileSystem::read(const std::string& path) {
  if (std::optional<Contents> refusal = refusalToRead(path)) return std::move(*refusal);
  return contentsOf(js::readFile(path.data(), path.size()));
}

std::string DiskFileSystem::canonical(const std::string& path) {
  const int size = js::canonical(path.data(), path.size());
  return size < 0 ? path : js::takeAnswer(size);
}

std::string systemSpelling(const std::string& canonicalPath) {
  const int size = js::systemSpelling(canonicalPath.data(), canonicalPath.size());
  return size < 0 ? canonicalPath : js::takeAnswer(size);
}

FileFacts factsOf(const std::string& path) {
  std::array<std::int64_t, 5> facts{};
  if (const int error = js::facts(path.data(), path.size(), facts.data())) return {.error = error};
  const auto [kind, device, inode, size, changedAt] = facts;
  return {.kind = static_cast<FileFacts::Kind>(kind),
          .device = static_cast<std::uint64_t>(device),
          .inode = static_cast<std::uint64_t>(inode),
          .size = size,
          .changedAt = std::chrono::nanoseconds(changedAt)};
}

FolderListing listFolder(const std::string& folder) {
  const int size = js::listFolder(folder.data(), folder.size());
  if (size < 0) return {.error = -size};
  const std::string answer = js::takeAnswer(size);
  FolderListing listing;
  for (std::string_view rest = answer; !rest.empty();) {
    const std::string_view entry = rest.substr(0, rest.find('\0'));
    listing.entries.push_back({std::string(entry.substr(2)), entry[0] == 'd', entry[1] == 'l'});
    rest.remove_prefix(entry.size() + 1);
  }
  return listing;
}

std::optional<std::string> readLink(const std::string& path) {
  const int size = js::readLink(path.data(), path.size());
  if (size < 0) return std::nullopt;
  return js::takeAnswer(size);
}

// Node can copy neither an ACL nor extended attributes, so it keeps them by writing in place.
std::string replaceFile(const std::string& path, std::string_view bytes) {
  const int error = js::replaceFile(path.data(), path.size(), bytes.data(), bytes.size());
  return error == 0 ? "" : describeFailure(error);
}

}  // namespace dsec::host
