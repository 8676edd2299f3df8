#include <map>

#include "cli/command.h"
#include "cli/effects.h"
#include "cli/session.h"
#include "core/ide/effects.h"
#include "core/syntax/tokens.h"
#include "core/text/lines.h"
#include "core/text/printable.h"

namespace dsec::cli {
namespace {

constexpr std::string_view kAnnotationMark = " // spawn effect: ";

/// So that annotating twice leaves one comment, and that one is current.
std::string_view withoutAnnotation(std::string_view line) {
  const std::vector<Token> tokens = tokenize(line);
  if (tokens.empty() || !tokens.back().isComment()) return line;
  return line.substr(0, line.find(kAnnotationMark, std::max(tokens.back().span.begin, 1U) - 1));
}

class AnnotateCommand : public Command {
 public:
  void declare(Options& options) override {
    options.argument("FILE", file_, "The program, or - for stdin");
  }

  Exit run(Session& session) override {
    const Root root = session.load(file_);
    const Workspace& workspace = session.workspace();
    std::map<std::uint32_t, std::string> comments;
    const std::vector<ide::EffectEntry> entries = ide::listEffects(workspace, root.file);
    for (const ide::EffectEntry& entry : entries) {
      if (entry.kind != ide::EffectEntry::Kind::Spawn) continue;
      std::string& comment = comments[entry.location.range.start.line];
      comment += comment.empty() ? kAnnotationMark : "; next spawn: ";
      comment += ide::showEffect(workspace, entry);
    }

    // A file or a pipe gets the same program; a terminal gets nothing that it would obey.
    const bool isWatched = isTerminal(Stream::Out);
    const std::string text = workspace.source(root.file).text();
    std::uint32_t number = 0;
    for (std::string_view rest = text; !rest.empty(); ++number) {
      std::string line(rest.substr(0, endOfLine(rest, 0)));
      rest.remove_prefix(line.size());
      const std::string_view lineEnd = rest.substr(0, rest.starts_with("\r\n") ? 2 : 1);
      rest.remove_prefix(lineEnd.size());
      if (const auto comment = comments.find(number); comment != comments.end()) {
        line = std::string(withoutAnnotation(line)) + comment->second;
      }
      print(isWatched ? printable(line) + "\n" : line.append(lineEnd));
    }
    return statusOfEffects(session, root, entries);
  }

 private:
  std::string file_;
};

const Registration<AnnotateCommand> kAnnotateCommand(
    "annotate", "Print the source with each spawn's effect in a comment");

}  // namespace
}  // namespace dsec::cli
