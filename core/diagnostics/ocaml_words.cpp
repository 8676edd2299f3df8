#include "core/diagnostics/ocaml_words.h"

#include <algorithm>

namespace dsec {

std::optional<LocalDiagnostic> explainOcamlWord(const Decl& decl, std::span<const UseId> unknown) {
  for (const UseId use : unknown) {
    const Span word = decl.uses[use].span;
    const auto isLoopBefore = [&](const Expr& expr) {
      return expr.kind == ExprKind::While && expr.span.begin < word.begin;
    };
    if (decl.uses[use].role != Role::Value) continue;
    if (decl.nameOf(use) == "done" &&
        std::any_of(decl.exprs.begin(), decl.exprs.end(), isLoopBefore)) {
      return LocalDiagnostic{
          .code = DiagnosticCode::UnknownName,
          .span = word,
          .title = "`done` is not declared, and a `while` does not end with it",
          .label = "the body of a loop is one statement, and stops at the first `;`",
          .help =
              "remove it, and put a body of several statements in parentheses: "
              "`while c do (a; b)`"};
    }
    if (decl.nameOf(use) == "mod") {
      return LocalDiagnostic{.code = DiagnosticCode::UnknownName,
                             .span = word,
                             .title = "`mod` is not declared",
                             .help = "the remainder of a division is `a % b`"};
    }
  }
  return std::nullopt;
}

}  // namespace dsec
