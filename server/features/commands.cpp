#include "server/features/commands.h"

#include <fmt/format.h>

#include <functional>
#include <utility>

#include "server/features/program_job.h"
#include "server/project/translator.h"
#include "server/protocol/uri.h"

namespace dsec::server {
namespace {

/// The diagnostic that the argument of `dsec.showLeak` names.
LeakAddress leakNamed(Project& project, const Capabilities& can, FileId file,
                      const Json& argument) {
  const Range range = Translator(project, can).readRange(file, argument.at("range"));
  const std::optional<DiagnosticCode> code = codeNamed(stringOf(argument.at("code")));
  if (!code) throw RequestError(ErrorCode::InvalidParams, "there is no such code");
  return {{file, range}, *code, argument.value("index", 0U)};
}

}  // namespace

void Commands::announce(const Capabilities& can, Json& capabilities) {
  Json commands = Json::array({kRunCommand, kVerifyCommand, kShowLeakCommand});
  if (!can.codeActionLiterals) commands.push_back(kApplyEditCommand);
  capabilities["executeCommandProvider"] = {{"commands", commands}, {"workDoneProgress", true}};
}

// By its hash and not its version, which a closed file lacks and a reopened one may repeat.
Json Commands::textOfEdit(const Project& project, FileId file) {
  const std::size_t hash = std::hash<std::string>()(project.workspace().source(file).text());
  return {{"uri", project.uriOf(file)}, {"hash", std::to_string(hash)}};
}

void Commands::execute(const Json& id, const Json& params) {
  const std::string& command = stringOf(params.at("command"));
  if (command == kRunCommand || command == kVerifyCommand || command == kShowLeakCommand) {
    return start(id, command, params);
  }
  if (command != kApplyEditCommand || !client_.can().applyEdit) {
    throw RequestError(ErrorCode::InvalidParams, fmt::format("there is no command `{}`", command));
  }
  applyEdit(params.at("arguments"));
  client_.reply(id, nullptr);
}

void Commands::applyEdit(const Json& arguments) {
  if (arguments.size() > 1) {
    const Json& uri = arguments.at(1).at("uri");
    const std::optional<FileId> file = project_.fileOf(stringOf(uri));
    if (file) project_.requireInSync(*file);
    if (!file || inbox_.hasEditOf(uri) ||
        textOfEdit(project_, *file).at("hash") != arguments.at(1).at("hash")) {
      throw RequestError(ErrorCode::RequestFailed,
                         "the file has changed since this fix was offered; ask for fixes again");
    }
  }
  client_.request("workspace/applyEdit", {{"edit", arguments.at(0)}});
}

void Commands::start(const Json& id, const std::string& command, const Json& params) {
  constexpr std::size_t kMaxRunning = 8;
  const Json& argument = params.at("arguments").at(0);
  const std::string& uri = stringOf(argument.at("uri"));
  const Json& thread = valueAt(argument, {"thread"});
  const std::optional<FileId> file = project_.fileOf(uri);
  if (!file) throw RequestError(ErrorCode::RequestFailed, fmt::format("cannot read {}", uri));
  if (running_.size() == kMaxRunning) {
    throw RequestError(ErrorCode::RequestFailed, "too many commands are running; cancel one");
  }
  project_.refreshAround(*file);
  project_.update(*file, {});
  const auto job =
      command == kShowLeakCommand
          ? std::make_shared<ProgramJob>(project_,
                                         leakNamed(project_, client_.can(), *file, argument))
          : std::make_shared<ProgramJob>(project_, *file, thread.is_null() ? "" : stringOf(thread));

  const bool verifying = command != kRunCommand;
  const std::shared_ptr<Progress> progress = Progress::begin(
      client_, fmt::format("{} {}", verifying ? "Verifying" : "Running", job->subject()),
      valueAt(params, {"workDoneToken"}));
  const auto entry = running_.insert(running_.end(), {id, command, progress});
  environment_.offload(Environment::Lane::Commands, [this, job, progress, entry, verifying] {
    const StopRequested stop = [&] {
      return progress->isCancelled() || environment_.isOutOfTime();
    };
    const auto report = [&](const std::string& message) {
      environment_.post([progress, message] { progress->report(message); });
    };
    const auto result = std::make_shared<Json>();
    std::string failure;
    try {
      *result = verifying ? job->verify(stop, report) : job->run(stop);
    } catch (const std::exception& error) {
      failure = error.what();
    }
    environment_.post([this, entry, result, failure] { finish(entry, *result, failure); });
  });
}

void Commands::cancelRequest(const Json& id) {
  for (Running& running : running_) {
    if (running.id == id) answerCancelled(running);
  }
}

void Commands::cancelProgress(const Json& token) {
  for (const Running& running : running_) {
    if (running.progress->hasToken(token)) running.progress->cancel();
  }
}

void Commands::cancelAll() {
  for (Running& running : running_) answerCancelled(running);
}

void Commands::answerCancelled(Running& running) {
  if (std::exchange(running.answered, true)) return;
  running.progress->cancel();
  running.progress->end();
  client_.replyError(running.id, ErrorCode::RequestCancelled, "the command was cancelled");
}

void Commands::finish(Entry entry, const Json& result, const std::string& failure) {
  const Running done = std::move(*entry);
  running_.erase(entry);
  if (done.answered) return;
  done.progress->end();
  if (result.is_null()) return client_.replyError(done.id, ErrorCode::RequestFailed, failure);
  if (showingResults_) show(done.command, stringOf(result.at("text")));
  client_.reply(done.id, result);
}

void Commands::show(const std::string& command, const std::string& text) {
  const std::optional<std::string> path =
      client_.can().showDocument ? environment_.saveReport(command, text) : std::nullopt;
  if (!path) return client_.showMessage(MessageType::Info, text);
  client_.request("window/showDocument", {{"uri", uriOfPath(*path)}, {"takeFocus", true}},
                  [this, text](const Message& response) {
                    const bool shown = valueAt(response.params, {"success"}) == true;
                    if (!shown) client_.showMessage(MessageType::Info, text);
                  });
}

}  // namespace dsec::server
