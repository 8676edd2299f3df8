// Turns `[1; 2; 3]`, which is a list of one element, into `[1, 2, 3]`.

#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> useCommas(const Subject& subject) {
  const Diagnostic& diagnostic = subject.problem.diagnostic;
  if (diagnostic.code != DiagnosticCode::DiscardedValue) return {};
  const Decl& decl = subject.decl;
  const std::uint32_t marked =
      subject.workspace.source(subject.ref.file).placeAt(diagnostic.location.range.start).offset;
  // Children come before their parents, so the first list around the mark is the innermost.
  for (ExprId list = 0; list < decl.exprs.size(); ++list) {
    if (decl.exprs[list].kind != ExprKind::List) continue;
    for (const ExprId element : decl.children(list)) {
      if (decl.exprs[element].kind != ExprKind::Sequence ||
          !decl.exprs[element].span.touches(marked))
        continue;
      std::vector<TextEdit> edits;
      for (const ExprId statement : decl.children(element)) {
        const Token next =
            nextCodeToken(decl.text, withParentheses(decl, decl.exprs[statement].span).end);
        if (next.kind == TokenKind::Semicolon) edits.push_back({subject.rangeOf(next.span), ","});
      }
      return {{{"Separate the elements with commas", Candidate::Standing::Likely, subject.ref.file,
                std::move(edits)}}};
    }
  }
  return {};
}

}  // namespace dsec::ide::fixes
