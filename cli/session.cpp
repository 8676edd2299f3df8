#include "cli/session.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <unordered_set>

#include "cli/command.h"
#include "core/ide/report.h"
#include "host/config.h"
#include "host/source_files.h"

namespace dsec::cli {
namespace {

[[noreturn]] void failToRead(std::string_view name, std::string_view reason) {
  throw UsageError(fmt::format("cannot read {}: {}", name, reason));
}

std::string_view environmentVariable(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

}  // namespace

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

FileSystem::Contents InputFiles::read(const std::string& path) {
  if (stdinPath_.empty() || path != stdinPath_) return DiskFileSystem::read(path);
  return *stdin_;
}

std::string InputFiles::pathOf(const std::string& argument) {
  if (argument.empty()) throw UsageError("a path cannot be empty");
  if (argument != "-") return canonical(argument);
  if (!stdin_) {
    stdinPath_ = (std::filesystem::path(canonical(".")) / "<stdin>").string();
    stdin_ = host::readDescriptor(STDIN_FILENO);
  }
  return stdinPath_;
}

Session::Session(std::optional<Mechanism> mechanism, Colour colour)
    : workspace_(files_, executor_),
      mechanism_(mechanism),
      colour_(colour),
      workingFolder_((std::filesystem::path(files_.canonical(".")) / "").string()) {}

std::vector<std::string> Session::sourcePaths(const std::vector<std::string>& arguments) {
  std::vector<std::string> paths;
  std::unordered_set<std::string> seen;
  const auto add = [&](const std::string& argument) {
    std::string path = files_.pathOf(argument);
    if (seen.insert(path).second) paths.push_back(std::move(path));
  };
  for (const std::string& argument :
       arguments.empty() ? std::vector<std::string>{"."} : arguments) {
    std::error_code ignored;
    if (argument == "-" || !std::filesystem::is_directory(argument, ignored)) {
      add(argument);
      continue;
    }
    const host::SourceFiles found = host::findSourceFiles(argument);
    if (!found.unreadable.empty())
      failToRead(found.unreadable[0].folder, found.unreadable[0].reason);
    for (const std::string& path : found.paths) add(path);
  }
  return paths;
}

Root Session::load(const std::string& argument) {
  return check(workspace_.load(files_.pathOf(argument)));
}

std::vector<Root> Session::loadAll(const std::vector<std::string>& arguments) {
  std::vector<Root> roots;
  for (const FileId file : workspace_.loadAll(sourcePaths(arguments))) roots.push_back(check(file));
  return roots;
}

Root Session::check(FileId file) {
  if (workspace_.status(file) == FileSystem::Contents::Status::Unreadable) {
    failToRead(fileName(file), workspace_.failure(file));
  }
  const Root root{file, mechanismFor(workspace_.path(file))};
  workspace_.update(file);
  return root;
}

Mechanism Session::mechanismFor(const std::string& path) {
  if (mechanism_) return *mechanism_;
  const std::string folder = path.substr(0, path.rfind('/'));
  const auto known = mechanismByFolder_.find(folder);
  if (known != mechanismByFolder_.end()) return known->second;
  const host::Config config = host::nearestConfig(files_, path);
  if (!config.error.empty()) {
    throw UsageError(fmt::format("cannot use {}: {}", displayPath(config.path), config.error));
  }
  return mechanismByFolder_[folder] = config.mechanism.value_or(Mechanism::Static);
}

std::vector<Diagnostic> Session::diagnostics(const Root& root) {
  return diagnostics(std::vector{root});
}

std::vector<Diagnostic> Session::diagnostics(const std::vector<Root>& roots) {
  std::vector<FileId> order;
  std::map<FileId, Mechanism> strictest;
  for (const Root& root : roots) {
    const auto known = strictest.find(root.file);
    if (known != strictest.end() && known->second <= root.mechanism) continue;
    for (const FileId file : workspace_.program(root.file)) {
      const auto [entry, isNew] = strictest.try_emplace(file, root.mechanism);
      if (isNew) order.push_back(file);
      entry->second = std::min(entry->second, root.mechanism);
    }
  }
  std::vector<Diagnostic> found;
  for (const FileId file : order) {
    for (Problem& problem : workspace_.problems(file, strictest[file])) {
      found.push_back(std::move(problem.diagnostic));
    }
  }
  return found;
}

Exit Session::mentionErrors(const Root& root) {
  const std::vector<Diagnostic> found = diagnostics(root);
  const auto errors = std::count_if(found.begin(), found.end(), std::mem_fn(&Diagnostic::isError));
  if (errors == 0) return Exit::Success;
  print(fmt::format("error: the program has {}; see `dsec check`\n", counted(errors, "error")),
        Stream::Err);
  return Exit::Failure;
}

void Session::report(const std::vector<Diagnostic>& diagnostics, Stream stream) {
  const ide::ReportStyle style{usesColour(stream), [this](FileId file) { return fileName(file); }};
  for (const Diagnostic& diagnostic : diagnostics) {
    print(ide::renderReport(workspace_, diagnostic, style) + "\n", stream);
  }
}

std::string Session::displayPath(const std::string& canonicalPath) const {
  if (canonicalPath + "/" == workingFolder_) return ".";
  return canonicalPath.substr(canonicalPath.starts_with(workingFolder_) ? workingFolder_.size()
                                                                        : 0);
}

bool Session::usesColour(Stream stream) const {
  if (colour_ != Colour::Auto) return colour_ == Colour::Always;
  return isTerminal(stream) && environmentVariable("NO_COLOR").empty() &&
         environmentVariable("TERM") != "dumb";
}

}  // namespace dsec::cli
