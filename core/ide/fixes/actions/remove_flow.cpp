// Removes a `flow` that is not needed, and moves its body into its place.

#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> removeFlow(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::UnusedFlow>();
  if (facts == nullptr) return {};
  const Decl& decl = subject.decl;
  const SourceFile& source = subject.workspace.source(subject.ref.file);
  const Expr& flow = decl.exprs[facts->flow];
  const Token next = nextToken(decl.text, nextCodeToken(decl.text, flow.head.end).span.end);
  std::vector<TextEdit> edits{
      replaceCode(subject.workspace, subject.ref, {flow.span.begin, next.span.begin}, "")};
  const Range removed = edits[0].range;

  const bool movesLeft = edits[0].text.empty() && removed.end.line > removed.start.line &&
                         removed.end.column > removed.start.column &&
                         indentationBefore(source, removed.start);
  const std::uint32_t shift = removed.end.column - removed.start.column;
  const std::uint32_t lastLine = subject.rangeOf(flow.span).end.line;
  for (std::uint32_t line = removed.end.line + 1; movesLeft && line <= lastLine; ++line) {
    const std::size_t indent = source.line(line).find_first_not_of(" \t");
    if (indent != std::string::npos && indent >= shift) {
      edits.push_back({{{line, 0}, {line, shift}}, ""});
    }
  }
  return {{{"Remove the unused `flow`", Candidate::Standing::Certain, subject.ref.file,
            std::move(edits)}}};
}

}  // namespace dsec::ide::fixes
