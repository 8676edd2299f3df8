#include <fmt/format.h>

#include <algorithm>

#include "cli/command.h"
#include "cli/session.h"
#include "core/diagnostics/problems.h"
#include "core/ide/format/format.h"
#include "core/text/encoding.h"
#include "core/text/printable.h"

namespace dsec::cli {
namespace {

class FormatCommand : public Command {
 public:
  void declare(Options& options) override {
    options.arguments("PATH", paths_, "Files and folders (default: .); - formats stdin to stdout");
    options.flag("--check", checkOnly_, "Change nothing, and list the files that would change");
  }

  /// One file that fails does not keep the others from being formatted.
  Exit run(Session& session) override {
    const bool readsStdin = std::find(paths_.begin(), paths_.end(), "-") != paths_.end();
    if (readsStdin) stdinPath_ = session.files().pathOf("-");
    Exit worst = Exit::Success;
    for (const std::string& path : session.sourcePaths(paths_)) {
      worst = std::max(worst, formatFile(session, path));
    }
    return std::max(worst, session.mentionUnreadable());
  }

 private:
  Exit formatFile(Session& session, const std::string& path) const {
    const std::string name = printable(session.displayPath(path));
    const FileSystem::Contents contents = session.files().read(path);
    if (contents.status == FileSystem::Contents::Status::Unreadable) {
      return fail("read", name, contents.reason);
    }
    if (contents.status == FileSystem::Contents::Status::TooLarge) {
      return reportUnformatted(session, path);
    }

    const DecodedText source = decode(contents.bytes);
    const SourceFile file(source.text, session.executor());
    const std::string text = ide::formatText(file);
    const std::string bytes = encode(text, source.encoding);
    if (bytes.size() > kMaxSourceBytes || decode(bytes).text != text) {
      return fail("format", name, "the result could not be read back");
    }

    Exit exit = Exit::Success;
    const bool changes = bytes != contents.bytes;
    if (checkOnly_) {
      if (changes) print(name + "\n");
      if (changes) exit = Exit::Failure;
    } else if (path == stdinPath_) {
      print(bytes);
    } else if (changes) {
      const std::string failure = host::replaceFile(path, bytes);
      if (!failure.empty()) return fail("write", name, failure);
    }
    const auto ids = file.declarations();
    const bool broken =
        std::any_of(ids.begin(), ids.end(), [&](DeclId id) { return file.decl(id).broken; });
    return broken ? reportUnformatted(session, path) : exit;
  }

  static Exit fail(std::string_view verb, std::string_view name, std::string_view reason) {
    print(fmt::format("error: cannot {} {}: {}\n", verb, name, reason), Stream::Err);
    return Exit::Unusable;
  }

  /// Shows the errors that made the formatter leave part of a file alone.
  static Exit reportUnformatted(Session& session, const std::string& path) {
    Workspace& workspace = session.workspace();
    const FileId file = workspace.load(path);
    workspace.update(file);
    std::vector<Diagnostic> errors;
    for (Problem& problem : problemsOf(workspace, file, Mechanism::Static)) {
      const DiagnosticCode code = problem.diagnostic.code;
      if (code == DiagnosticCode::SyntaxError || code == DiagnosticCode::LimitExceeded) {
        errors.push_back(std::move(problem.diagnostic));
      }
    }
    session.report(errors, Stream::Err);
    print(fmt::format("{}: the code with errors is left as it is\n",
                      printable(session.displayPath(path))),
          Stream::Err);
    return Exit::Failure;
  }

  std::vector<std::string> paths_;
  bool checkOnly_ = false;
  std::string stdinPath_;
};

const Registration<FormatCommand> kFormatCommand("fmt", "Format files in place");

}  // namespace
}  // namespace dsec::cli
