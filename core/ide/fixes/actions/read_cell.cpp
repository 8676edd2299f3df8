// Adds the `!` where a cell stands for its content.

#include <fmt/format.h>

#include "core/diagnostics/wording.h"
#include "core/ide/fixes/action.h"
#include "core/ide/fixes/editing.h"

namespace dsec::ide::fixes {

std::vector<Proposal> readCell(const Subject& subject) {
  const auto* facts = subject.factsOf<Problem::MissingDeref>();
  if (facts == nullptr) return {};
  const Expr& cell = subject.decl.exprs[facts->cell];
  const Span enclosed = withParentheses(subject.decl, cell.span);
  const bool isName = cell.kind == ExprKind::Local || cell.kind == ExprKind::Global;
  std::vector<TextEdit> edits;
  if (isName || cell.kind == ExprKind::Deref) {
    edits = {subject.insertAt(cell.span.begin, "!")};
  } else if (enclosed != cell.span) {
    edits = {subject.insertAt(enclosed.begin, "!")};
  } else {
    edits = {subject.insertAt(cell.span.begin, "!("), subject.insertAt(cell.span.end, ")")};
  }
  const std::string what = isName ? ticked(subject.decl.textOf(cell.span)) : "the cell";
  return {{{fmt::format("Read {} with `!`", what), Candidate::Standing::Certain, subject.ref.file,
            std::move(edits)}}};
}

}  // namespace dsec::ide::fixes
