#pragma once

#include <string>
#include <vector>

#include "host/disk.h"
#include "server/protocol/environment.h"

namespace dsec::server {

/// The part of an environment that is the host's disk, for the process and for WebAssembly alike.
class DiskEnvironment : public Environment, ide::FolderLister {
 public:
  FileSystem& files() override { return files_; }
  Stamp stamp(const std::string& path) override;
  std::optional<std::string> readLink(const std::string& path) override {
    return host::readLink(path);
  }
  host::SourceFiles findSources(const std::string& folder, const StopRequested& stop) override {
    return host::findSourceFiles(folder, stop);
  }
  ide::FolderLister& folders() override { return *this; }

 private:
  std::vector<Entry> list(const std::string& folder) override;

  host::DiskFileSystem files_;
};

}  // namespace dsec::server
