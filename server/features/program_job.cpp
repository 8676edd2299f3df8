#include "server/features/program_job.h"

#include <fmt/format.h>

#include <chrono>
#include <stdexcept>
#include <utility>

#include "core/runtime/overrides.h"
#include "core/runtime/report.h"
#include "core/verify/verify.h"
#include "host/run_json.h"
#include "host/verify_json.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

std::string baseName(const std::string& path) { return path.substr(path.rfind('/') + 1); }

}  // namespace

ProgramJob::ProgramJob(Project& project, FileId file, std::string thread)
    : snapshot_(project.workspace().snapshot(file)),
      mechanism_(project.ruleChoices().choose(project.workspace().path(file)).rules.mechanism),
      thread_(std::move(thread)) {
  for (const FileId part : project.workspace().program(file)) {
    project.requireInSync(part);
    spellings_.emplace(project.workspace().path(part), pathOfUri(project.uriOf(part)));
  }
}

std::string ProgramJob::subject() const {
  return thread_.empty() ? baseName(spelled(snapshot_.root)) : thread_;
}

Json ProgramJob::run(const StopRequested& stop) {
  Executor executor;
  Workspace workspace(*snapshot_.files, executor);
  const FileId root = check(workspace);
  const runtime::FileNamer fileName = [&](FileId file) { return spelled(workspace.path(file)); };
  const std::vector<Diagnostic> errors = runtime::obstacles(workspace, root, mechanism_, false);
  if (!errors.empty()) {
    const Location& place = errors.front().location;
    throw std::runtime_error(fmt::format("cannot run a program with errors; {}, line {}: {}",
                                         baseName(fileName(place.file)), place.range.start.line + 1,
                                         errors.front().title));
  }
  runtime::RunOptions options{.mechanism = mechanism_, .stop = stop};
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
  verify::Options options{.mechanism = mechanism_, .thread = thread_, .stop = stop};
  options.progress = [&, next = Clock::time_point()](const verify::Progress& progress) mutable {
    if (Clock::now() < next) return;
    next = Clock::now() + kReportInterval;
    report(fmt::format("{}: {} states", nameOf(progress.property), progress.states));
  };
  verify::Report found = verify::verifyProgram(workspace, root, options);
  for (verify::Result& result : found.results) {
    if (!result.witness) continue;
    for (verify::WitnessRun& run : result.witness->runs) {
      for (verify::WitnessStep& step : run.steps) step.file = spelled(step.file);
    }
  }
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
  const auto found = spellings_.find(path);
  return found == spellings_.end() ? path : found->second;
}

}  // namespace dsec::server
