#include "tests/support/project.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/diagnostics/problems.h"
#include "tests/support/repository.h"

namespace dsec::test {

FileSystem::Contents MemoryFiles::read(const std::string& path) {
  const auto found = contents.find(path);
  if (found == contents.end()) return {Contents::Status::Unreadable, "", "there is no such file"};
  return {Contents::Status::Ok, found->second, ""};
}

std::string MemoryFiles::canonical(const std::string& path) {
  return std::filesystem::path(path).lexically_normal().string();
}

Project::Project(std::string_view fixture, WorkspaceOptions options)
    : workspace(files, executor, options) {
  constexpr std::string_view kHeader = "//- ";
  std::vector<std::string> paths;
  if (!fixture.starts_with(kHeader)) files.contents[paths.emplace_back("/main.dsec")];
  while (!fixture.empty()) {
    const std::string_view line =
        fixture.substr(0, std::min(fixture.find('\n'), fixture.size() - 1) + 1);
    fixture.remove_prefix(line.size());
    if (line.starts_with(kHeader)) {
      files.contents[paths.emplace_back(
          line.substr(kHeader.size(), line.find('\n') - kHeader.size()))];
    } else {
      files.contents[paths.back()] += line;
    }
  }
  static const std::string kPrelude = readRepositoryFile("tests/cases/prelude.dsec");
  files.contents.try_emplace("/prelude.dsec", kPrelude);

  std::string cursorPath;
  for (auto& [path, text] : files.contents) {
    const std::size_t mark = text.find("$0");
    if (mark == std::string::npos) continue;
    text.erase(mark, 2);
    const std::string_view before = std::string_view(text).substr(0, mark);
    cursor = {static_cast<std::uint32_t>(std::count(before.begin(), before.end(), '\n')),
              static_cast<std::uint32_t>(mark - (before.rfind('\n') + 1))};
    cursorPath = path;
  }
  for (const std::string& path : paths) workspace.update(workspace.load(path));
  main = workspace.load(paths.front());
  if (!cursorPath.empty()) cursorFile = workspace.load(cursorPath);
}

std::vector<std::string> Project::codes(Mechanism mechanism) {
  workspace.update(main);
  std::vector<std::string> found;
  for (const Problem& problem : problemsOf(workspace, main, mechanism)) {
    found.push_back(fmt::format("{}:{}", problem.diagnostic.location.range.start.line + 1,
                                infoOf(problem.diagnostic.code).name));
  }
  return found;
}

DeclRef Project::declNamed(std::string_view name) const {
  return workspace.resolve(main, name).value().owner;
}

}  // namespace dsec::test
