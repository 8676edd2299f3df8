#include "core/diagnostics/syntax/explain_syntax.h"

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <utility>

#include "core/diagnostics/syntax/syntax_errors.h"
#include "core/syntax/source_file.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

LocalDiagnostic explainCarriedFlow(const Decl& decl, const SyntaxFault& fault) {
  const std::string_view word = decl.textOf(fault.first);
  return {.span = fault.span,
          .title = "it is unclear where this `flow` ends",
          .label = fmt::format("a `flow` stops at `;`, but the `{}` inside it runs on", word),
          .help = fmt::format("add parentheses: `flow … in ({0} …; …)` to cover all of it, or "
                              "`(flow … in {0} …); …` to stop at the `;`",
                              word),
          .related = {{fault.first, fmt::format("the body of this `{}` runs on through `;`", word)},
                      {fault.second, "what follows this `;` would be under the `flow` too"}}};
}

LocalDiagnostic explainAtomic(Span word, std::string label) {
  return {.span = word,
          .title = "`atomic` must be applied to one operand",
          .label = std::move(label),
          .help =
              "put all that is to run as one step in parentheses: `atomic (f x)`, and as an "
              "argument `g (atomic (f x))`"};
}

LocalDiagnostic explainHiddenCharacter(const Decl& decl, Span span) {
  const char32_t value = codePointAt(decl.text, span.begin).value;
  return {.span = span,
          .title = fmt::format(
              "the invisible character U+{:04X} can make this line look different from what it is",
              static_cast<std::uint32_t>(value)),
          .label = isBidirectionalControl(value)
                       ? "it changes the direction in which text is shown"
                       : "some editors show it as a line end, which it is not",
          .help = "delete it, and any others on this line"};
}

LocalDiagnostic explainDiscarded(const Decl& decl, Span span, std::string help) {
  const std::size_t before = decl.text.find_last_not_of(" \t", span.begin - 1);
  if (decl.text[before] == '(') help += "; for a tuple, write commas";
  return {.span = span,
          .title = "this value is discarded",
          .label = "on the left of `;` it does nothing",
          .help = std::move(help)};
}

LocalDiagnostic explainLeftArrow(Span arrow) {
  return {.span = arrow,
          .title = "`<-` stores nothing",
          .label = "this is `<` and a minus sign, so it compares",
          .help =
              "write to a cell with `:=`, and copy a record with `{r with f = …}`; to compare, "
              "write `a < -b`"};
}

LocalDiagnostic wordsFor(const Decl& decl, const SyntaxFault& fault) {
  using Kind = SyntaxFault::Kind;
  const Span span = fault.span;
  switch (fault.kind) {
    case Kind::WrongToken: {
      const WrongToken& wrong = *fault.wrongToken;
      return explainMistake({std::string_view(decl.text).substr(0, wrong.textSize), wrong.state,
                             wrong.previous, wrong.found, wrong.repair, wrong.cured});
    }
    case Kind::UnfinishedType: return explainUnfinishedType(decl.text, {TokenKind::Name, span});
    case Kind::Unparsable: return {.span = span, .title = "this declaration cannot be parsed"};
    case Kind::IntegerTooLarge:
      return {.span = span,
              .title = "this integer does not fit in 64 bits",
              .label = "an `int` is from -9223372036854775808 to 9223372036854775807"};
    case Kind::ChainedComparison:
      return {.span = span,
              .title = "comparisons cannot be chained",
              .label = "this is the second comparison in a row",
              .help = "join the two with `&&`, or put one in parentheses",
              .related = {{fault.first, "the first comparison"}}};
    case Kind::CarriedFlow: return explainCarriedFlow(decl, fault);
    case Kind::AtomicWithoutOperand: return explainAtomic(span, "nothing follows it");
    case Kind::AtomicWithOperands:
      return explainAtomic(span, fault.first.size() > 0
                                     ? "only the name is its operand, and the `:=` is left outside"
                                     : "more than one follows it");
    case Kind::TooDeep:
      return {
          .span = span,
          .title = fmt::format("this declaration is nested more than {} deep", kMaxNesting),
          .label = "brackets, `let` bodies, `else if`, operators and arguments all count",
          .help = "move some of it into `def`s of its own; a sequence or a list may be any length"};
    case Kind::FileTooLarge:
      return {.title = fmt::format("this file is larger than {} MiB", kMaxSourceBytes >> 20U),
              .help = "split it into several files, and `import` them"};
    case Kind::BoundTwice:
      return {.span = span,
              .title = fmt::format("`{}` is bound twice in this pattern", decl.textOf(span)),
              .help = "rename one of them, or write `_` for a part that you do not need",
              .related = {{fault.first, "first bound here"}}};
    case Kind::HiddenCharacter: return explainHiddenCharacter(decl, span);
    case Kind::DiscardedLiteral: return explainDiscarded(decl, span, "remove it");
    case Kind::DiscardedName:
      if (fault.first.size() > 0) return explainLeftArrow(fault.first);
      return explainDiscarded(decl, span,
                              "remove it; to call a function, give it an argument, such as `()`");
    case Kind::DiscardedElement:
      return {.span = span,
              .title = "this value is discarded, and is not in the list",
              .label = "`;` runs statements in order, and keeps only the last",
              .help = "separate the elements of a list with commas: `[1, 2, 3]`"};
  }
  throw std::logic_error("not a kind of fault");
}

}  // namespace

LocalDiagnostic explainSyntaxFault(const Decl& decl, const SyntaxFault& fault) {
  LocalDiagnostic words = wordsFor(decl, fault);
  words.code = fault.code();
  return words;
}

}  // namespace dsec
