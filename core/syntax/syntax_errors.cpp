#include "core/syntax/syntax_errors.h"

#include <fmt/core.h>

#include "core/syntax/ast.h"

namespace dsec {

LocalDiagnostic explainMistake(const Mistake& mistake) {
  if (mistake.found.kind == TokenKind::EndOfText) {
    return {.span = mistake.previous.span, .title = "this declaration ends too early"};
  }
  return {.span = mistake.found.span,
          .title = fmt::format("`{}` cannot stand here", mistake.found.textIn(mistake.text))};
}

LocalDiagnostic explainNesting(std::string_view text, Span construct) {
  return {
      .code = Code::LimitExceeded,
      .span = nextToken(text, construct.begin).span,
      .title = fmt::format("this declaration is nested more than {} deep", kMaxNesting),
      .label = "brackets, `let` bodies, `else if`, operators and arguments all count",
      .help = "move some of it into separate `def`s; a sequence or a list may be of any length"};
}

}  // namespace dsec
