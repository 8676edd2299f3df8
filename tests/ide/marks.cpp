#include "tests/ide/marks.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

namespace dsec::test {
namespace {

std::string without(std::string text, std::string_view first, std::string_view last = "") {
  for (std::size_t at = text.find(first); at != std::string::npos; at = text.find(first, at)) {
    text.erase(at, text.find(last, at + first.size()) + last.size() - at);
  }
  return text;
}

std::string unmarked(std::string_view fixture) {
  return without(without(without(std::string(fixture), "‹", "›"), "«"), "»");
}

std::size_t offsetOf(std::string_view text, Position position) {
  std::size_t offset = 0;
  for (std::uint32_t line = 0; line < position.line; ++line) offset = text.find('\n', offset) + 1;
  return offset + position.column;
}

}  // namespace

std::string withEdits(std::string text, std::span<const TextEdit> edits) {
  for (auto edit = edits.rbegin(); edit != edits.rend(); ++edit) {
    const std::size_t begin = offsetOf(text, edit->range.start);
    text.replace(begin, offsetOf(text, edit->range.end) - begin, edit->text);
  }
  return text;
}

MarkedProject::MarkedProject(std::string_view fixture)
    : Project(unmarked(fixture)), expected_(without(std::string(fixture), "$0")) {}

void MarkedProject::expectMarks(const std::vector<Mark>& marks) const {
  std::vector<ide::EditsToFile> changes(workspace.fileCount());
  for (const auto& [location, tag] : marks) {
    changes[location.file].file = location.file;
    std::vector<TextEdit>& edits = changes[location.file].edits;
    const auto [start, end] = location.range;
    edits.push_back({{start, start}, tag.empty() ? "«" : "«‹" + tag + "›"});
    edits.push_back({{end, end}, "»"});
  }
  for (ide::EditsToFile& change : changes) {
    std::stable_sort(change.edits.begin(), change.edits.end(),
                     [](const auto& left, const auto& right) { return left.range < right.range; });
  }
  EXPECT_EQ(textAfter(changes), expected_);
}

std::string MarkedProject::textAfter(std::span<const ide::EditsToFile> changes) const {
  std::string text = unmarked(expected_);
  for (const auto& [file, edits] : changes) {
    if (edits.empty()) continue;
    const std::string header = "//- " + workspace.path(file) + "\n";
    const std::size_t at = text.find(header);
    if (at == std::string::npos && file != main) return "an answer in " + workspace.path(file);
    const std::size_t start = at == std::string::npos ? 0 : at + header.size();
    const std::string old = workspace.source(file).text();
    text.replace(start, old.size(), withEdits(old, edits));
  }
  return text;
}

std::string MarkedProject::textIn(Location location) const {
  return workspace.source(location.file).textIn(location.range);
}

std::vector<ide::FolderLister::Entry> MemoryFolders::list(const std::string& folder) {
  const std::string prefix = folder.ends_with('/') ? folder : folder + "/";
  std::set<std::string> seen;
  std::vector<Entry> entries;
  for (const auto& [path, text] : files_.contents) {
    if (!path.starts_with(prefix)) continue;
    const std::size_t slash = path.find('/', prefix.size());
    const std::string name = path.substr(0, slash).substr(prefix.size());
    if (seen.insert(name).second) entries.push_back({name, slash != std::string::npos});
  }
  return entries;
}

}  // namespace dsec::test
