#include "tests/fuzz/targets/small_project.h"

#include <filesystem>

#include "host/disk.h"

namespace dsec::fuzz {

SmallProject::SmallProject() {
  static const std::map<std::string, std::string> kTexts = {
      {kPreludePath, host::DiskFileSystem().read(DSEC_CASES_DIR "/prelude.dsec").bytes},
      {kImportedPath,
       host::DiskFileSystem().read(DSEC_CASES_DIR "/by-topic/imports/library.dsec").bytes}};
  texts = kTexts;
}

FileSystem::Contents SmallProject::read(const std::string& path) {
  const auto found = texts.find(path);
  if (found == texts.end()) return {Contents::Status::Unreadable, "", "there is no such file"};
  return {Contents::Status::Ok, found->second, ""};
}

std::string SmallProject::canonical(const std::string& path) {
  return std::filesystem::path(path).lexically_normal().string();
}

}  // namespace dsec::fuzz
