#include "core/runtime/run.h"

#include <fmt/format.h>

#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "cli/command.h"
#include "cli/diagnostics_json.h"
#include "cli/run_support.h"
#include "core/runtime/overrides.h"
#include "core/runtime/report.h"
#include "host/run_json.h"

namespace dsec::cli {
namespace {

constexpr std::uint64_t kMebibyte = std::uint64_t{1} << 20U;
constexpr std::uint64_t kMostMebibytes = std::uint64_t{1} << 20U;

std::string compactJson(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

class RunCommand : public Command {
 public:
  void declare(Options& options) override {
    options.argument("FILE", file_, "The program, or - for stdin");
    options.repeated("--set", "VAR=VALUE", sets_, "Start a var with this literal value");
    allow_.declare(options);
    options.text("--thread", "NAME", thread_, "Start only this thread");
    options.number("--seed", run_.seed, "Choose the schedule (default: 0)");
    options.number("--max-steps", run_.maxSteps, "Stop after N steps (default: 100000000)");
    options.number("--max-memory", mebibytes_, "Stop at N MiB of memory (default: 1024)");
    options.flag("--trace", traces_, "Show each read, write, test and migration");
    options.flag("--unchecked", unchecked_, "Run in spite of errors of the security rules");
    options.choice("--format", {"text", "json"}, format_, "How to print the result");
  }

  Exit run(Session& session) override {
    if (mebibytes_ == 0 || mebibytes_ > kMostMebibytes) {
      throw UsageError(fmt::format("--max-memory takes MiB from 1 to {}", kMostMebibytes));
    }
    const Root root = session.load(file_);
    const Workspace& workspace = session.workspace();
    const RulesOf rulesOf = session.rulesOf(root);
    // In a program with broken names or types, the options cannot even be understood.
    const bool isWellFormed = runtime::obstacles(workspace, root.file, rulesOf, true).empty();
    if (isWellFormed) configure(session, root);
    const auto errors = runtime::obstacles(workspace, root.file, rulesOf, unchecked_);
    if (!errors.empty()) return refuse(session, errors, isWellFormed);

    std::map<FileId, std::string> names;
    for (const FileId file : workspace.program(root.file)) names[file] = session.fileName(file);
    const runtime::FileNamer fileName = [&names](FileId file) { return names.at(file); };
    const runtime::RunStatus status = format_ == "json" ? runAsJson(workspace, root, fileName)
                                                        : runAsText(workspace, root, fileName);
    return status == runtime::RunStatus::Finished ? Exit::Success : Exit::Failure;
  }

 private:
  void configure(Session& session, const Root& root) {
    const Workspace& workspace = session.workspace();
    run_.mechanism = root.mechanism;
    run_.maxMemory = mebibytes_ * kMebibyte;
    run_.allows = allow_.apply(session, root);
    for (const std::string& set : sets_) {
      blameOption("--set", set, [&] { runtime::setVar(workspace, root.file, set, run_.initial); });
    }
    if (!thread_.empty()) {
      blameOption("--thread", thread_,
                  [&] { run_.thread = runtime::threadNamed(workspace, root.file, thread_); });
    }
    run_.stop = stopOnInterrupt();
  }

  Exit refuse(Session& session, const std::vector<Diagnostic>& errors, bool isWellFormed) const {
    if (format_ == "json") {
      printJson({{"diagnostics", diagnosticsJson(session, errors)}});
    } else {
      session.report(errors, Stream::Out);
    }
    flushOutput();
    print(fmt::format("error: the program has errors, so it was not run{}\n",
                      isWellFormed ? "; `--unchecked` runs it in spite of these" : ""),
          Stream::Err);
    return Exit::Failure;
  }

  runtime::RunStatus runAsText(const Workspace& workspace, const Root& root,
                               const runtime::FileNamer& fileName) {
    if (traces_) {
      run_.trace = [&, isWatched = isTerminal(Stream::Out)](const runtime::TraceEvent& event) {
        print(runtime::renderEvent(event, fileName));
        if (isWatched) flushOutput();
      };
    }
    const runtime::RunResult result = runtime::run(workspace, root.file, run_);
    print(runtime::renderResult(
        result, fileName,
        {.wholeValues = "--format json", .maxSteps = "--max-steps", .maxMemory = "--max-memory"}));
    return result.status;
  }

  /// A trace may be far larger than memory, so it is printed as it happens, ahead of the rest.
  runtime::RunStatus runAsJson(const Workspace& workspace, const Root& root,
                               const runtime::FileNamer& fileName) {
    const char* separator = "\n";
    if (traces_) {
      print(R"({"trace":[)");
      run_.trace = [&](const runtime::TraceEvent& event) {
        print(std::exchange(separator, ",\n"));
        print(compactJson(host::traceEventJson(event, fileName)));
      };
    }
    const runtime::RunResult result = runtime::run(workspace, root.file, run_);
    std::string object = compactJson(host::runJson(result, fileName));
    if (traces_) object.replace(0, 1, "\n],");
    print(object + "\n");
    return result.status;
  }

  std::string file_;
  std::vector<std::string> sets_;
  AllowOption allow_;
  std::string thread_;
  std::uint64_t mebibytes_ = runtime::kDefaultMaxMemory / kMebibyte;
  bool traces_ = false;
  bool unchecked_ = false;
  std::string format_ = "text";
  runtime::RunOptions run_;
};

const Registration<RunCommand> kRunCommand("run", "Run a program, with all its domains");

}  // namespace
}  // namespace dsec::cli
