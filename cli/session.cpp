#include "cli/session.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <unordered_set>

#include "cli/command.h"
#include "core/diagnostics/problems.h"
#include "core/ide/report.h"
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
  std::map<FileId, CheckRules> strictest;
  std::vector<std::pair<FileId, CheckRules>> pending;
  pending.reserve(roots.size());
  for (const Root& root : roots) pending.push_back({root.file, {root.mechanism, root.timing}});
  while (!pending.empty()) {
    const auto [file, inherited] = pending.back();
    pending.pop_back();
    const auto [entry, isNew] = strictest.try_emplace(file);
    const CheckRules rules = host::stricterOf(inherited, isNew ? ownRules(file) : entry->second);
    if (!isNew && rules == entry->second) continue;
    entry->second = rules;
    for (const FileId imported : workspace_.imports(file)) {
      if (workspace_.status(imported) != FileSystem::Contents::Status::Ok) continue;
      pending.emplace_back(imported, rules);
    }
  }
  return strictest;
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
  return canonicalPath.substr(canonicalPath.starts_with(workingFolder_) ? workingFolder_.size()
                                                                        : 0);
}

bool Session::usesColour(Stream stream) const {
  if (colour_ != Colour::Auto) return colour_ == Colour::Always;
  return isTerminal(stream) && environmentVariable("NO_COLOR").empty() &&
         environmentVariable("TERM") != "dumb";
}

}  // namespace dsec::cli
