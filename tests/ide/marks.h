#pragma once

// A fixture shows the answer in its own text: `«…»` is a range, and `«‹tag›…»` one with a tag.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/ide/completion/completion.h"
#include "core/ide/file_edits.h"
#include "tests/support/project.h"

namespace dsec::test {

struct Mark {
  Location location;
  std::string tag = {};
};

/// A project made from a fixture without its marks.
struct MarkedProject : Project {
  explicit MarkedProject(std::string_view fixture);

  /// Expects that these are the fixture's marks. They are nested or apart, the outer ones first.
  void expectMarks(const std::vector<Mark>& marks) const;
  /// The fixture without its marks and its cursor, after the edits.
  [[nodiscard]] std::string textAfter(std::span<const ide::EditsToFile> changes) const;
  [[nodiscard]] std::string textIn(Location location) const;

 private:
  std::string expected_;
};

/// The folders that the paths of `files` imply.
class MemoryFolders : public ide::FolderLister {
 public:
  explicit MemoryFolders(const MemoryFiles& files) : files_(files) {}
  std::vector<Entry> list(const std::string& folder) override;

 private:
  const MemoryFiles& files_;
};

/// For a fixture with lines that end in LF.
std::string withEdits(std::string text, std::span<const TextEdit> edits);

}  // namespace dsec::test
