#pragma once

#include <map>
#include <string>

#include "core/database/file_system.h"

namespace dsec::fuzz {

inline constexpr const char* kMainPath = "/main.dsec";
inline constexpr const char* kImportedPath = "/library.dsec";
inline constexpr const char* kPreludePath = "/prelude.dsec";

/// The prelude and a library of the conformance cases, in memory: no input can reach the disk.
class SmallProject : public FileSystem {
 public:
  SmallProject();
  Contents read(const std::string& path) override;
  std::string canonical(const std::string& path) override;

  std::map<std::string, std::string> texts;
};

}  // namespace dsec::fuzz
