#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/command.h"
#include "cli/diagnostics_json.h"
#include "cli/sarif.h"
#include "cli/session.h"

namespace dsec::cli {
namespace {

class CheckCommand : public Command {
 public:
  void declare(Options& options) override {
    options.arguments("PATH", paths_, "Files and folders (default: .); - reads stdin");
    options.flag("--deny-warnings", deniesWarnings_, "Fail on warnings too");
    options.choice("--format", {"text", "json", "sarif"}, format_, "How to print the diagnostics");
  }

  Exit run(Session& session) override {
    const std::vector<Root> roots = session.loadAll(paths_);
    if (roots.empty() && !session.unreadable().empty()) return session.mentionUnreadable();
    // A mistyped folder must not pass for a program without faults.
    if (roots.empty()) {
      throw UsageError(
          fmt::format("there are no .dsec files in {}", paths_.size() > 1 ? "these folders"
                                                        : paths_.empty()  ? "this folder"
                                                                          : paths_[0]));
    }
    const std::vector<Diagnostic> diagnostics = session.diagnostics(roots);
    const std::size_t errors =
        std::count_if(diagnostics.begin(), diagnostics.end(), std::mem_fn(&Diagnostic::isError));
    const std::size_t warnings = diagnostics.size() - errors;
    const bool warnsOfTiming = session.warnsOfTiming(roots);
    if (format_ == "json") {
      nlohmann::ordered_json json{{"diagnostics", diagnosticsJson(session, diagnostics)}};
      if (warnsOfTiming) json["timing"] = nameOf(Timing::Warn);
      for (const auto& [name, reason] : session.unreadable()) {
        json["unreadable"].push_back({{"file", name}, {"reason", reason}});
      }
      printJson(json);
    } else if (format_ == "sarif") {
      printJson(sarifLog(session, diagnostics));
    } else {
      session.report(diagnostics, Stream::Out);
      printSummary(session, errors, warnings, warnsOfTiming);
      printAdvice(diagnostics);
    }
    if (!session.unreadable().empty()) return session.mentionUnreadable();
    return errors > 0 || (deniesWarnings_ && warnings > 0) ? Exit::Failure : Exit::Success;
  }

 private:
  void printSummary(Session& session, std::size_t errors, std::size_t warnings,
                    bool warnsOfTiming) const {
    const Workspace& workspace = session.workspace();
    std::size_t files = 0;
    for (FileId file = 0; file < workspace.fileCount(); ++file) {
      if (workspace.isLibrary(file)) continue;
      if (workspace.status(file) != FileSystem::Contents::Status::Unreadable) ++files;
    }
    std::string found = errors > 0 ? counted(errors, "error") : "";
    if (warnings > 0) found += (errors > 0 ? " and " : "") + counted(warnings, "warning");
    if (warnings > 0 && deniesWarnings_) found += " (denied)";
    if (found.empty()) found = "no problems";
    if (warnsOfTiming) found += " (timing: warn, so leaks through time alone are no errors)";
    if (!session.unreadable().empty()) {
      found += fmt::format("; {} could not be read", session.unreadable().size());
    }
    print(fmt::format("Checked {}: {}.\n", counted(files, "file"), found));
  }

  static void printAdvice(const std::vector<Diagnostic>& diagnostics) {
    if (diagnostics.empty() || !isTerminal(Stream::Out)) return;
    print(fmt::format("For more, try `dsec explain {}`.\n", infoOf(diagnostics[0].code).name));
  }

  std::vector<std::string> paths_;
  bool deniesWarnings_ = false;
  std::string format_ = "text";
};

const Registration<CheckCommand> kCheckCommand("check",
                                               "Check files and folders, and what they import");

}  // namespace
}  // namespace dsec::cli
