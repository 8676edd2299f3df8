#include "core/diagnostics/syntax/token_errors.h"

#include <fmt/format.h>

#include "core/diagnostics/syntax/other_languages.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

LocalDiagnostic explainString(const Mistake& mistake) {
  const Span span = mistake.found.span;
  const std::string_view literal = mistake.found.textIn(mistake.text);
  for (std::uint32_t offset = 1; offset + 1 < literal.size(); ++offset) {
    if (literal[offset] != '\\') continue;
    ++offset;
    if (std::string_view("\"\\nt").find(literal[offset]) != std::string_view::npos) continue;
    const Span escape{span.begin + offset - 1,
                      span.begin + offset + codePointAt(literal, offset).size};
    return {.span = escape,
            .title = fmt::format("unknown escape {}", mistake.quote({.span = escape})),
            .help = R"(the escapes are `\"`, `\\`, `\n` and `\t`)"};
  }
  return {.span = span,
          .title = "this string is never closed",
          .label = "expected `\"` before the end of the line",
          .help = R"(a string stays on one line: write `\n` for a line break, and join with `^`)"};
}

LocalDiagnostic explainNumber(const Mistake& mistake) {
  const bool fraction = mistake.found.textIn(mistake.text).find('.') != std::string_view::npos;
  return {.span = mistake.found.span,
          .title = fmt::format("{} is neither an integer nor a name", mistake.quote(mistake.found)),
          .help = fraction ? "all numbers are integers: count in a smaller unit, such as cents"
                           : "an integer is decimal digits alone, and no name starts with a digit"};
}

std::string_view hintForCharacter(char32_t value) {
  switch (value) {
    case '&': return "`and` is written `&&`";
    case '\\': return "a function is written `fun x -> …`, and lines need no joining";
    case '~': return "negate with `not` or `-`";
    case '?': return "choose with `if … then … else …`";
    case '\0': return "if this file is UTF-16, save it with a byte-order mark, or as UTF-8";
    case '`':
    case U'‘':
    case U'’':
    case U'“':
    case U'”':
    case U'„': return "a string is written between plain double quotes";
    case U'–':
    case U'—':
    case U'−': return "write a plain `-`";
    case U'→': return "write `->`";
    case U'≤': return "write `<=`";
    case U'≥': return "write `>=`";
    case U'≠': return "write `!=`";
    case U'≺': return "write `<`";
    default: return "delete it; outside strings and comments it means nothing";
  }
}

LocalDiagnostic explainCharacter(const Mistake& mistake) {
  const char32_t value = codePointAt(mistake.text, mistake.found.span.begin).value;
  const std::string_view ofLevels = hintForJoinedLevels(mistake);
  // Any other may be invisible, or look like one that is permitted.
  const bool plain = value > ' ' && value <= '~' && value != '`';
  return {.span = mistake.found.span,
          .title = plain ? fmt::format("unexpected character {}", mistake.quote(mistake.found))
                         : fmt::format("unexpected character U+{:04X}",
                                       static_cast<std::uint32_t>(value)),
          .help = std::string(ofLevels.empty() ? hintForCharacter(value) : ofLevels)};
}

}  // namespace

LocalDiagnostic explainInvalidToken(const Mistake& mistake) {
  const Span span = mistake.found.span;
  const std::string_view text = mistake.found.textIn(mistake.text);
  const char first = text.front();
  if (first == '"') return explainString(mistake);
  if (first >= '0' && first <= '9') return explainNumber(mistake);
  if (first == '\'') {
    return {.span = span,
            .title = "unexpected single quote",
            .help = "a string is written between double quotes, and a type variable as `'a`"};
  }
  if (first == '/' || first == '(' || first == '#') {
    return {
        .span = span,
        .title = fmt::format("`{}` does not start a comment", text.substr(0, first == '#' ? 1 : 2)),
        .help = "a comment runs from `//` to the end of the line"};
  }
  return explainCharacter(mistake);
}

}  // namespace dsec
