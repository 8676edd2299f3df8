#include "server/features/program_job.h"

#include <fmt/format.h>

#include <chrono>
#include <set>
#include <stdexcept>
#include <utility>
#include <vector>

#include "core/diagnostics/problems.h"
#include "core/query/threads.h"
#include "core/runtime/overrides.h"
#include "core/runtime/report.h"
#include "core/verify/verify.h"
#include "host/run_json.h"
#include "host/verify_json.h"
#include "server/protocol/message.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

Problem problemAt(const Workspace& workspace, const LeakAddress& leak, CheckRules rules) {
  std::size_t index = 0;
  for (Problem& problem :
       problemsOf(workspace, leak.location.file, rules.mechanism, rules.timing)) {
    const Diagnostic& diagnostic = problem.diagnostic;
    const bool matches = diagnostic.location == leak.location && diagnostic.code == leak.code;
    if (matches && canBeWitnessed(problem) && index++ == leak.index) return std::move(problem);
  }
  throw RequestError(ErrorCode::RequestFailed, "that leak is no longer there");
}

/// Runs start from threads, and those that use a library's code are in the files that import it.
FileId nearestFileThatRuns(Project& project, const LeakAddress& leak) {
  const Workspace& workspace = project.workspace();
  const FileId home = leak.location.file;
  const DeclRef code{home, workspace.source(home).placeAt(leak.location.range.start).decl};
  std::vector<FileId> candidates{home};
  std::set<FileId> seen{home};
  for (std::size_t next = 0; next < candidates.size(); ++next) {
    const FileId file = candidates[next];
    project.update(file, {});
    if (!threadsReaching(workspace, file, code).empty()) return file;
    for (const FileId importer : workspace.importers(file)) {
      const bool counts = project.reportedUnder(importer) && !project.isVersionView(importer);
      if (counts && seen.insert(importer).second) candidates.push_back(importer);
    }
  }
  return home;
}

}  // namespace

ProgramJob::ProgramJob(Project& project, FileId file, std::string thread)
    : snapshot_(project.workspace().snapshot(file)), thread_(std::move(thread)) {
  const Workspace& workspace = project.workspace();
  const auto ownRules = [&](FileId part) {
    return project.ruleChoices().choose(workspace.path(part)).rules;
  };
  for (const auto& [part, rules] : host::strictestRules(workspace, {file}, ownRules)) {
    project.requireInSync(part);
    parts_[workspace.path(part)] = {pathOfUri(project.uriOf(part)), rules};
  }
}

ProgramJob::ProgramJob(Project& project, const LeakAddress& leak)
    : ProgramJob(project, nearestFileThatRuns(project, leak), "") {
  const FileId home = leak.location.file;
  leak_ = Leak{project.workspace().path(home), leak, project.rulesOf(home)};
}

std::string ProgramJob::subject() const {
  return thread_.empty() ? std::string(baseName(spelled(snapshot_.root))) : thread_;
}

Json ProgramJob::run(const StopRequested& stop) {
  Executor executor;
  Workspace workspace(*snapshot_.files, executor);
  const FileId root = check(workspace);
  const runtime::FileNamer fileName = [&](FileId file) { return spelled(workspace.path(file)); };
  const RulesOf rulesOf = [&](FileId file) { return parts_.at(workspace.path(file)).rules; };
  const std::vector<Diagnostic> errors = runtime::obstacles(workspace, root, rulesOf, false);
  if (!errors.empty()) {
    const Location& place = errors.front().location;
    throw std::runtime_error(fmt::format("cannot run a program with errors; {}, line {}: {}",
                                         baseName(fileName(place.file)), place.range.start.line + 1,
                                         errors.front().title));
  }
  runtime::RunOptions options{.mechanism = rulesOf(root).mechanism, .stop = stop};
  if (!thread_.empty()) options.thread = runtime::threadNamed(workspace, root, thread_);
  const runtime::RunResult result = runtime::run(workspace, root, options);
  Json json = host::runJson(result, fileName);
  json["text"] = runtime::renderResult(result, fileName);
  return json;
}

Json ProgramJob::verify(const StopRequested& stop,
                        const std::function<void(const std::string&)>& report) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kReportInterval(200);
  Executor executor;
  Workspace workspace(*snapshot_.files, executor);
  const FileId root = check(workspace);
  const CheckRules rules = leak_ ? leak_->rules : parts_.at(snapshot_.root).rules;
  verify::Options options{.mechanism = rules.mechanism, .thread = thread_, .stop = stop};
  options.progress = [&, next = Clock::time_point()](const verify::Progress& progress) mutable {
    if (Clock::now() < next) return;
    next = Clock::now() + kReportInterval;
    report(fmt::format("{}: {} states", nameOf(progress.property), progress.states));
  };
  verify::Report found;
  if (leak_) {
    LeakAddress address = leak_->address;
    address.location.file = workspace.load(leak_->path);
    const Problem problem = problemAt(workspace, address, rules);
    found = verify::verifyDiagnostics(workspace, root, {&problem, 1}, options);
  } else {
    found = verify::verifyProgram(workspace, root, options);
  }
  verify::renameFiles(found, [this](const std::string& path) { return spelled(path); });
  Json json = host::verifyJson(found);
  json["text"] = verify::renderText(found);
  return json;
}

// Never stopped, so that a command that is cancelled early still has a result.
FileId ProgramJob::check(Workspace& workspace) const {
  const FileId root = workspace.load(snapshot_.root);
  workspace.update(root);
  return root;
}

std::string ProgramJob::spelled(const std::string& path) const {
  const auto found = parts_.find(path);
  return found == parts_.end() ? path : found->second.spelling;
}

}  // namespace dsec::server
