#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/database/workspace.h"

namespace dsec::test {

class MemoryFiles : public FileSystem {
 public:
  Contents read(const std::string& path) override;
  std::string canonical(const std::string& path) override;

  std::map<std::string, std::string> contents;
};

/// A checked project from one string. A line `//- /name.dsec` starts a file; text before the first
/// such line is `/main.dsec`. `/prelude.dsec` is that of the conformance cases unless it is given.
/// `$0` marks a cursor, and is taken out of the text.
struct Project {
  explicit Project(std::string_view fixture, WorkspaceOptions options = {});

  /// "LINE:CODE" for each problem of `main`, with lines counted from 1.
  std::vector<std::string> codes(Mechanism mechanism = Mechanism::Static);
  /// The declaration of `main` with this name.
  [[nodiscard]] DeclRef declNamed(std::string_view name) const;

  MemoryFiles files;
  Executor executor;
  Workspace workspace;
  FileId main = kNone;  ///< The first file.
  FileId cursorFile = kNone;
  Position cursor;
};

}  // namespace dsec::test
