#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

#include "server/project/excerpt.h"

namespace dsec::server {

/// `Workspace::reload` for a large file, in steps so short that no edit has to wait for one.
/// Between steps the file is part old and part new, and nothing may be concluded from it.
class GradualReload {
 public:
  explicit GradualReload(FileId file) : file_(file) {}

  /// False once the file is as it is on disk.
  bool step(Workspace& workspace, FileSystem& files);

 private:
  enum class Stage : std::uint8_t { Read, Decode, Copy, Compare, Replace, Confirm };

  void replaceSome(Workspace& workspace);

  FileId file_;
  Stage stage_ = Stage::Read;
  FileSystem::Contents contents_;
  DecodedText wanted_;
  std::string present_;
  Excerpt changed_;  ///< Its start moves down as lines are replaced.
  std::size_t bytesDone_ = 0;
};

}  // namespace dsec::server
