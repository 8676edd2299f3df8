#include "cli/session.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <unordered_set>

#include "cli/command.h"
#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
#include "core/text/printable.h"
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

Session::Session(host::RuleSettings flags, Colour colour)
    : workspace_(files_, executor_),
      flags_(flags),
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
    if (argument == "-" || host::factsOf(argument).kind != host::FileFacts::Kind::Folder) {
      add(argument);
      continue;
    }
    const host::SourceFiles found = host::findSourceFiles(argument);
    for (const auto& [folder, reason] : found.unreadable) unreadable_.push_back({folder, reason});
    for (const std::string& path : found.paths) add(path);
  }
  return paths;
}

Root Session::load(const std::string& argument) {
  return check(workspace_.load(files_.pathOf(argument)));
}

std::vector<Root> Session::loadAll(const std::vector<std::string>& arguments) {
  for (const std::string& argument : arguments) {
    if (argument == "-" || argument.empty() || host::readLink(argument)) continue;
    const host::FileFacts facts = host::factsOf(argument);
    if (facts.error != ENOENT && facts.error != ENOTDIR) continue;
    failToRead(displayPath(files_.canonical(argument)), host::describeFailure(facts.error));
  }
  std::vector<Root> roots;
  for (const FileId file : workspace_.loadAll(sourcePaths(arguments))) {
    if (workspace_.status(file) == FileSystem::Contents::Status::Unreadable) {
      unreadable_.push_back({fileName(file), workspace_.failure(file)});
    } else {
      roots.push_back(check(file));
    }
  }
  return roots;
}

Exit Session::mentionUnreadable() const {
  for (const auto& [name, reason] : unreadable_) {
    print(fmt::format("error: cannot read {}: {}\n", printable(name), reason), Stream::Err);
  }
  return unreadable_.empty() ? Exit::Success : Exit::Unusable;
}

Root Session::check(FileId file) {
  if (workspace_.status(file) == FileSystem::Contents::Status::Unreadable) {
    failToRead(fileName(file), workspace_.failure(file));
  }
  const CheckRules rules = ownRules(file);
  workspace_.update(file);
  return {file, rules.mechanism, rules.timing};
}

CheckRules Session::ownRules(FileId file) {
  if (flags_.isComplete()) return flags_.over({});
  const std::string& path = workspace_.path(file);
  const std::string folder = path.substr(0, path.rfind('/'));
  const auto known = rulesByFolder_.find(folder);
  if (known != rulesByFolder_.end()) return known->second;
  const host::Config config = host::nearestConfig(files_, path);
  // With `--mechanism` a bad dsec.json is passed over, which leaves timing at its strictest.
  if (!config.error.empty() && !flags_.mechanism) {
    throw UsageError(fmt::format("cannot use {}: {}", displayPath(config.path), config.error));
  }
  return rulesByFolder_[folder] = flags_.over(config.settings);
}

std::map<FileId, CheckRules> Session::strictestRules(const std::vector<Root>& roots) {
  std::vector<FileId> files;
  for (const Root& root : roots) files.push_back(root.file);
  return host::strictestRules(workspace_, files, [this](FileId file) { return ownRules(file); });
}

RulesOf Session::rulesOf(const Root& root) {
  return [rules = strictestRules({root})](FileId file) {
    const auto found = rules.find(file);
    return found == rules.end() ? CheckRules() : found->second;
  };
}

bool Session::warnsOfTiming(const std::vector<Root>& roots) {
  const std::map<FileId, CheckRules> rules = strictestRules(roots);
  return std::any_of(rules.begin(), rules.end(),
                     [](const auto& entry) { return entry.second.timing == Timing::Warn; });
}

std::vector<Diagnostic> Session::diagnostics(const Root& root) {
  return diagnostics(std::vector{root});
}

std::vector<Diagnostic> Session::diagnostics(const std::vector<Root>& roots) {
  std::map<FileId, CheckRules> unreported = strictestRules(roots);
  std::vector<Diagnostic> found;
  for (const Root& root : roots) {
    if (!unreported.contains(root.file)) continue;
    for (const FileId file : workspace_.program(root.file)) {
      const auto entry = unreported.extract(file);
      if (!entry) continue;
      const CheckRules rules = entry.mapped();
      for (Problem& problem : problemsOf(workspace_, file, rules.mechanism, rules.timing)) {
        found.push_back(std::move(problem.diagnostic));
      }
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
  if (canonicalPath.starts_with(workingFolder_)) return canonicalPath.substr(workingFolder_.size());
  return canonicalPath.starts_with('/') ? host::systemSpelling(canonicalPath) : canonicalPath;
}

bool Session::usesColour(Stream stream) const {
  if (colour_ != Colour::Auto) return colour_ == Colour::Always;
  return isTerminal(stream) && environmentVariable("NO_COLOR").empty() &&
         environmentVariable("TERM") != "dumb";
}

}  // namespace dsec::cli
