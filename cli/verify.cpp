#include "core/verify/verify.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <nlohmann/json.hpp>
#include <set>

#include "cli/command.h"
#include "cli/diagnostics_json.h"
#include "cli/run_support.h"
#include "cli/session.h"
#include "core/diagnostics/problems.h"
#include "core/text/printable.h"
#include "host/terminal.h"
#include "host/verify_json.h"

namespace dsec::cli {
namespace {

/// One line of a terminal, rewritten in place. A quick search never shows it.
class ProgressLine {
 public:
  void show(const verify::Progress& progress) {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_) return;
    next_ = now + kPause;
    clear();
    const std::string line = fmt::format("{}: {} states; Ctrl-C stops",
                                         verify::nameOf(progress.property), progress.states);
    print(line, Stream::Err);
    width_ = line.size();
  }

  void clear() {
    // Two more for the `^C` that a terminal echoes.
    if (width_ > 0) print(fmt::format("\r{:{}}\r", "", width_ + 2), Stream::Err);
    width_ = 0;
  }

 private:
  static constexpr std::chrono::milliseconds kPause{200};

  std::chrono::steady_clock::time_point next_ = std::chrono::steady_clock::now() + kPause;
  std::size_t width_ = 0;
};

std::size_t widthOfOutput() {
  constexpr std::size_t kNarrowest = 60;
  constexpr std::size_t kUsual = 100;
  constexpr std::size_t kWidest = 160;
  const std::size_t columns = host::terminalColumns();
  return columns == 0 ? kUsual : std::clamp(columns, kNarrowest, kWidest);
}

Exit exitOf(const verify::Report& report) {
  Exit exit = Exit::Success;
  for (const verify::Result& result : report.results) {
    if (result.witness) return Exit::Failure;
    if (result.verdict == verify::Verdict::Unknown) exit = Exit::Undecided;
  }
  return exit;
}

/// The options that could change a verdict.
std::string helpFor(const verify::Report& report) {
  std::set<std::string> lines;
  for (const verify::Result& result : report.results) {
    const verify::Advice& advice = result.advice;
    if (advice.moreStates) lines.insert("a larger --max-states searches further");
    if (advice.moreValues) lines.insert("a larger --max-values tries more values");
    if (advice.domainPolicy) lines.insert("--allow gives a domain another policy");
    if (!advice.threadAlone.empty()) {
      lines.insert(fmt::format("--thread {} verifies it alone", printable(advice.threadAlone)));
    }
  }
  std::string text;
  for (const std::string& line : lines) text += "help: " + line + "\n";
  return text.empty() ? text : "\n" + text;
}

/// Those that `dsec check` reports.
std::vector<Problem> problemsOfProgram(Session& session, const Root& root) {
  const RulesOf rulesOf = session.rulesOf(root);
  std::vector<Problem> all;
  for (const FileId file : session.workspace().program(root.file)) {
    const CheckRules rules = rulesOf(file);
    for (Problem& problem : problemsOf(session.workspace(), file, rules.mechanism, rules.timing)) {
      all.push_back(std::move(problem));
    }
  }
  return all;
}

nlohmann::ordered_json judgedDiagnosticsJson(Session& session, const verify::Report& report) {
  auto diagnostics = nlohmann::ordered_json::array();
  for (const verify::Result& result : report.results) {
    nlohmann::ordered_json entry = diagnosticJson(session, result.subject->diagnostic);
    entry.update(nlohmann::ordered_json(host::findingJson(result)));
    diagnostics.push_back(std::move(entry));
  }
  return {{"diagnostics", std::move(diagnostics)}, {"interrupted", report.interrupted}};
}

class VerifyCommand : public Command {
 public:
  void declare(Options& options) override {
    options.argument("FILE", file_, "The program, or - for stdin");
    options.choice("--property", {"non-disclosure", "confinement", "non-interference"}, property_,
                   "Decide only this one");
    options.text("--thread", "NAME", options_.thread, "Verify this thread as if it were alone");
    options.flag("--diagnostics", judgesDiagnostics_,
                 "Say of each of the checker's security diagnostics whether it is real");
    allow_.declare(options);
    options.number("--max-states", maxStates_, "The most states in one search (default: 200000)");
    options.number("--max-values", maxValues_, "The most values to try in a cell (default: 48)");
    options.choice("--format", {"text", "json"}, format_, "How to print the verdicts");
  }

  Exit run(Session& session) override {
    if (maxStates_ == 0) throw UsageError("--max-states must be at least 1");
    if (maxValues_ < 2) throw UsageError("--max-values must be at least 2");
    const Root root = session.load(file_);
    options_.allows = allow_.apply(session, root);
    verify::Report report = search(session, root);
    verify::renameFiles(report, [&](const std::string& path) { return session.displayPath(path); });

    const auto errors = verify::obstacles(session.workspace(), root.file, root.mechanism);
    if (errors.empty() && !report.refusal.empty() && !options_.thread.empty()) {
      throw UsageError(fmt::format("--thread {}: {}", options_.thread, report.refusal));
    }
    if (format_ == "json" && judgesDiagnostics_ && errors.empty()) {
      printJson(judgedDiagnosticsJson(session, report));
    } else if (format_ == "json") {
      nlohmann::ordered_json json = host::verifyJson(report);
      if (!errors.empty()) json["diagnostics"] = diagnosticsJson(session, errors);
      printJson(json);
    } else if (errors.empty()) {
      print(verify::renderText(report, widthOfOutput()) + helpFor(report));
    } else {
      session.report(errors, Stream::Out);
    }
    if (errors.empty()) return exitOf(report);
    print("error: the program has errors, so it was not verified\n", Stream::Err);
    return Exit::Failure;
  }

 private:
  verify::Report search(Session& session, const Root& root) {
    const Workspace& workspace = session.workspace();
    verify::Options options = options_;
    if (const auto property = verify::propertyNamed(property_)) options.properties = {*property};
    options.mechanism = root.mechanism;
    options.maxStates = maxStates_;
    options.maxValues = maxValues_;
    options.stop = stopOnInterrupt();
    ProgressLine line;
    if (isTerminal(Stream::Err)) {
      options.progress = [&line](const verify::Progress& progress) { line.show(progress); };
    }
    verify::Report report =
        judgesDiagnostics_ ? verify::verifyDiagnostics(workspace, root.file,
                                                       problemsOfProgram(session, root), options)
                           : verify::verifyProgram(workspace, root.file, options);
    line.clear();
    return report;
  }

  verify::Options options_;
  AllowOption allow_;
  std::string file_;
  std::string property_;
  bool judgesDiagnostics_ = false;
  std::uint64_t maxStates_ = options_.maxStates;
  std::uint64_t maxValues_ = options_.maxValues;
  std::string format_ = "text";
};

const Registration<VerifyCommand> kVerifyCommand(
    "verify", "Decide the security properties by exploring every run");

}  // namespace
}  // namespace dsec::cli
