#include "core/diagnostics/syntax/syntax_errors.h"

#include <fmt/format.h>

#include "core/diagnostics/syntax/other_languages.h"
#include "core/diagnostics/syntax/token_errors.h"

namespace dsec {
namespace {

bool startsOnlyStatement(TokenKind kind) {
  return kind == TokenKind::Let || kind == TokenKind::Fun || kind == TokenKind::Match ||
         kind == TokenKind::If || kind == TokenKind::Allowed || kind == TokenKind::Flow ||
         kind == TokenKind::Spawn || kind == TokenKind::While || kind == TokenKind::Ref ||
         kind == TokenKind::Not;
}

bool isClosingBracket(TokenKind kind) {
  return kind == TokenKind::RightParen || kind == TokenKind::RightBracket ||
         kind == TokenKind::RightBrace || kind == TokenKind::BoundClose;
}

bool isOperator(TokenKind kind) {
  return kind >= TokenKind::Assign && kind <= TokenKind::Percent && kind != TokenKind::Bar;
}

/// Whether a repair inserts this token to stand for a whole part, rather than for itself.
bool standsForPart(TokenKind kind) {
  return kind == TokenKind::Name || kind == TokenKind::UnitType || kind == TokenKind::String ||
         kind == TokenKind::Integer || kind == TokenKind::Reads;
}

class MistakeExplainer {
 public:
  explicit MistakeExplainer(const Mistake& mistake)
      : mistake_(mistake),
        found_(mistake.found),
        previous_(mistake.previous),
        wanted_(mistake.wanted()) {}

  [[nodiscard]] LocalDiagnostic explain() const {
    if (const std::optional<Token> word = falseDeclarationStart(mistake_)) {
      return notADeclaration(*word);
    }
    if (std::optional<LocalDiagnostic> habit = explainRecordHabit(mistake_);
        habit && !usesReservedWord())
      return *habit;
    LocalDiagnostic error = describe();
    if (std::string hint = hintFor(mistake_); !hint.empty()) error.help = std::move(hint);
    return error;
  }

 private:
  [[nodiscard]] LocalDiagnostic describe() const {
    if (usesReservedWord()) return reservedWord();
    if (needsParentheses()) return unparenthesized();
    if (found_.kind == TokenKind::Else && previous_.kind == TokenKind::Semicolon) {
      return {.span = previous_.span,
              .title = "this `;` ends the statement before its `else`",
              .help = "remove it; a branch of several statements needs parentheses",
              .related = {{found_.span, "so this `else` belongs to nothing"}}};
    }
    // Where the token is simply one too many, what else might stand there is beside the point.
    const bool superfluous = mistake_.repair.inserted.empty() || !mistake_.cured;
    if (standsForPart(wanted_) && standsForPart(nextToComplete(mistake_.state)))
      return missingPart();
    if (superfluous && !atEnd() && isStray()) return stray();
    if (standsForPart(wanted_)) return missingPart();
    if (const std::optional<Token> opener = mistake_.openerOf(wanted_)) {
      return isClosingBracket(wanted_) ? unclosed(*opener) : missingKeyword(*opener);
    }
    return missingSeparator();
  }

  [[nodiscard]] bool atEnd() const { return found_.kind == TokenKind::EndOfText; }
  [[nodiscard]] bool onlyInserts() const { return mistake_.repair.dropped.size() == 0; }
  [[nodiscard]] bool foundStartsLine() const { return !mistake_.onOneLine(previous_, found_); }
  [[nodiscard]] std::string wantedText() const { return mistake_.quote({wanted_}); }

  /// What is left out at the end of a line is marked there, and not where the next line starts.
  [[nodiscard]] LocalDiagnostic expecting(std::string title, std::string_view what) const {
    const bool startsNextLine = previous_.kind == TokenKind::Semicolon ||
                                wanted_ == TokenKind::Bar ||
                                (standsForPart(wanted_) && isOperator(found_.kind));
    const bool afterPrevious = atEnd() || (onlyInserts() && foundStartsLine() && !startsNextLine);
    if (afterPrevious) {
      return {.span = previous_.span,
              .title = std::move(title),
              .label = fmt::format("expected {} after this", what)};
    }
    return {.span = found_.span,
            .title = std::move(title),
            .label = fmt::format("expected {}, found {}", what, mistake_.quote(found_))};
  }

  [[nodiscard]] LocalDiagnostic notADeclaration(Token word) const {
    return {.span = word.span,
            .title = fmt::format("expected a declaration, found {}", mistake_.quote(word)),
            .help = hintForDeclaration(word.textIn(mistake_.text))};
  }

  [[nodiscard]] bool usesReservedWord() const {
    if (!isReservedWord(found_.kind) || !mistake_.permits(TokenKind::Name)) return false;
    if (startsDeclaration(found_.kind)) return true;
    if (onlyInserts() || found_.kind == previous_.kind) return false;
    if (startsDeclaration(previous_.kind) || mistake_.permits(TokenKind::Underscore)) return true;
    // In a level or policy, these two are meant as what they are.
    if (found_.kind == TokenKind::All || found_.kind == TokenKind::Public) {
      return mistake_.permits(TokenKind::Bang);
    }
    return wanted_ == TokenKind::Name && mistake_.repair.dropped == found_.span;
  }

  [[nodiscard]] LocalDiagnostic reservedWord() const {
    return {.span = found_.span,
            .title = fmt::format("{} is a reserved word", mistake_.quote(found_)),
            .label = "it cannot be used as a name",
            .help = fmt::format("choose another name, such as `{}_`", spellingOf(found_.kind))};
  }

  [[nodiscard]] bool needsParentheses() const {
    if (!startsOnlyStatement(found_.kind) || !mistake_.permits(TokenKind::Bang)) return false;
    const TokenKind needed = nextToComplete(mistake_.state);
    if (needed == TokenKind::Name) return true;
    const bool lacksKeyword =
        needed == wanted_ && needed >= TokenKind::In && needed <= TokenKind::Do;
    return !foundStartsLine() && !lacksKeyword;
  }

  [[nodiscard]] LocalDiagnostic unparenthesized() const {
    const bool isOperand = nextToComplete(mistake_.state) == TokenKind::Name;
    return {
        .span = found_.span,
        .title = fmt::format("this {} needs parentheses", mistake_.quote(found_)),
        .label = isOperand ? fmt::format("it cannot follow {} directly", mistake_.quote(previous_))
                           : "without them it cannot be an argument",
        .help = fmt::format("write `({} …)`{}", spellingOf(found_.kind),
                            isOperand ? "" : ", or put `;` before it if it is a new statement")};
  }

  [[nodiscard]] bool startsField() const {
    const bool mayStart =
        previous_.kind == TokenKind::LeftBrace || previous_.kind == TokenKind::With ||
        (previous_.kind == TokenKind::Comma && mistake_.permits(TokenKind::RightBrace));
    return mayStart && mistake_.state.openRecord().has_value();
  }

  [[nodiscard]] std::string_view partName() const {
    if (wanted_ == TokenKind::UnitType) return "a type";
    if (wanted_ == TokenKind::String) return "a path in quotes";
    if (wanted_ == TokenKind::Integer) return "an integer";
    if (wanted_ == TokenKind::Reads) return "an effect";
    if (previous_.kind == TokenKind::Dot || startsField()) return "a field";
    if (mistake_.permits(TokenKind::Bang)) return "an expression";
    if (mistake_.permits(TokenKind::True)) return "a pattern";
    if (mistake_.permits(TokenKind::Underscore)) return "a parameter";
    if (mistake_.permits(TokenKind::All)) return "a policy";
    if (previous_.kind == TokenKind::Bar) return "a constructor";
    if (mistake_.permits(TokenKind::LeftBrace)) return "a level";
    if (mistake_.permits(TokenKind::Public)) return "a principal or `public`";
    if (mistake_.permits(TokenKind::RightBrace)) return "a principal";
    return previous_.kind == TokenKind::At ? "a domain" : "a name";
  }

  [[nodiscard]] LocalDiagnostic missingPart() const {
    const std::string_view part = partName();
    const std::string title = fmt::format("expected {} after {}", part, mistake_.quote(previous_));
    LocalDiagnostic error = expecting(title, part);
    if (atEnd()) {
      error.label = "the declaration ends here";
    } else if (error.span == found_.span) {
      error.label = fmt::format("found {}", mistake_.quote(found_));
    } else {
      error.label = fmt::format("the next line starts with {}", mistake_.quote(found_));
    }
    return error;
  }

  [[nodiscard]] bool isStray() const {
    if (mistake_.cured) return true;
    // Something that is still open names the mistake better, if it wants a keyword here.
    const TokenKind needed = nextToComplete(mistake_.state);
    return needed == TokenKind::EndOfText && (!onlyInserts() || wanted_ == TokenKind::Name);
  }

  [[nodiscard]] LocalDiagnostic stray() const {
    LocalDiagnostic error{.span = found_.span,
                          .title = fmt::format("unexpected {}", mistake_.quote(found_))};
    const TokenKind needed = nextToComplete(mistake_.state);
    if (isClosingBracket(found_.kind)) {
      error.title = fmt::format("this {} closes nothing", mistake_.quote(found_));
    } else if (needed == TokenKind::EndOfText) {
      error.label = mistake_.permits(TokenKind::Semicolon)
                        ? "expected `;`, an operator or the next declaration"
                        : "expected the next declaration";
    } else if (!standsForPart(needed)) {
      error.label = fmt::format("expected {}", mistake_.quote({needed}));
    }
    return error;
  }

  [[nodiscard]] LocalDiagnostic unclosed(Token opener) const {
    if (!onlyInserts() || !(atEnd() || mistake_.cured)) {
      return {.span = found_.span,
              .title = fmt::format("expected {}, found {}", wantedText(), mistake_.quote(found_)),
              .related = {{opener.span, fmt::format("to close this {}", mistake_.quote(opener))}}};
    }
    LocalDiagnostic error{.span = opener.span,
                          .title = fmt::format("this {} is never closed", mistake_.quote(opener))};
    if (previous_ == opener) {
      error.label = fmt::format("expected {} after it", wantedText());
    } else {
      error.related = {{previous_.span, fmt::format("expected {} by here", wantedText())}};
    }
    return error;
  }

  /// A write in a condition is more likely the body, with no keyword before it.
  [[nodiscard]] bool conditionWrites(Token opener) const {
    if ((wanted_ != TokenKind::Then && wanted_ != TokenKind::Do) || !onlyInserts()) return false;
    Token token = opener;
    while (token.kind != TokenKind::Assign && token.span.end < previous_.span.end) {
      token = nextCodeToken(mistake_.text, token.span.end);
    }
    return token.kind == TokenKind::Assign;
  }

  /// Whether a `ref` follows a type, and does not start an expression.
  [[nodiscard]] bool endsType(Token ref) const {
    ParseState state = mistake_.state;
    return previous_ == ref && state.take({TokenKind::AtSign}) && state.take({TokenKind::Public}) &&
           state.accepts(TokenKind::ListType);
  }

  [[nodiscard]] LocalDiagnostic missingKeyword(Token opener) const {
    if (opener.kind == TokenKind::LeftBrace) {
      LocalDiagnostic error = expecting("a field needs " + wantedText(), wantedText());
      error.help = wanted_ == TokenKind::Colon ? "a record type is `{NAME : TYPE, …}`"
                                               : "a record is `{NAME = VALUE, …}`";
      return error;
    }
    const std::string name =
        opener.kind == TokenKind::Bar ? "an arm of a `match`" : mistake_.quote(opener);
    LocalDiagnostic error = expecting(fmt::format("{} needs {}", name, wantedText()), wantedText());
    const bool isInType = opener.kind == TokenKind::Ref && endsType(opener);
    error.help = fmt::format("write `{}`", isInType ? "TYPE ref @ LEVEL" : formOf(opener.kind));
    if (mistake_.onOneLine(opener, {.span = error.span}) && !conditionWrites(opener)) return error;

    // What follows a forgotten keyword can pass for arguments, so it is missed only later.
    const bool placeIsKnown = !atEnd() && mistake_.cured && onlyInserts() && foundStartsLine() &&
                              mistake_.repair.inserted.size() == 1;
    if (placeIsKnown || wanted_ == TokenKind::End) {
      error.related = {{opener.span, fmt::format("for this {}", mistake_.quote(opener))}};
    } else {
      error.related = {{error.span, fmt::format("no {} has come by here", wantedText())}};
      error.span = opener.span;
      error.label = fmt::format("its {} is missing", wantedText());
    }
    return error;
  }

  [[nodiscard]] LocalDiagnostic missingSeparator() const {
    if (wanted_ == TokenKind::Semicolon) {
      return expecting("statements are separated by `;`", wantedText());
    }
    if (wanted_ == TokenKind::Bar) {
      return expecting("each arm of a `match` starts with `|`", wantedText());
    }
    if (!onlyInserts()) {
      if (wanted_ == TokenKind::Plus || wanted_ == TokenKind::Comma) return stray();
      return {.span = found_.span,
              .title = fmt::format("expected {}, found {}", wantedText(), mistake_.quote(found_))};
    }
    return expecting(fmt::format("{} is missing", wantedText()), wantedText());
  }

  static std::string_view formOf(TokenKind opener) {
    switch (opener) {
      case TokenKind::Level: return "level NAME = {PRINCIPAL, …}";
      case TokenKind::Policy: return "policy NAME = {PRINCIPAL < PRINCIPAL, …}";
      case TokenKind::Var: return "var NAME : TYPE @ LEVEL = VALUE";
      case TokenKind::Def: return "def NAME PARAMETERS = BODY";
      case TokenKind::Thread: return "thread NAME at DOMAIN = BODY";
      case TokenKind::Type: return "type NAME = TYPE";
      case TokenKind::Let: return "let NAME = VALUE in BODY";
      case TokenKind::Fun: return "fun PARAMETERS -> BODY";
      case TokenKind::If: return "if CONDITION then STATEMENT else STATEMENT";
      case TokenKind::Allowed: return "allowed POLICY then STATEMENT else STATEMENT";
      case TokenKind::Flow: return "flow POLICY in STATEMENT";
      case TokenKind::Spawn: return "spawn at DOMAIN do STATEMENT";
      case TokenKind::While: return "while CONDITION do STATEMENT";
      case TokenKind::Ref: return "ref @ LEVEL VALUE";
      default: return "match VALUE with | PATTERN -> BODY end";
    }
  }

  const Mistake& mistake_;
  Token found_;
  Token previous_;
  TokenKind wanted_;
};

}  // namespace

LocalDiagnostic explainMistake(const Mistake& mistake) {
  if (mistake.found.kind == TokenKind::Invalid) return explainInvalidToken(mistake);
  return MistakeExplainer(mistake).explain();
}

LocalDiagnostic explainUnfinishedType(std::string_view text, Token word) {
  Token last = word;
  Token next = nextCodeToken(text, word.span.end);
  const auto isParameterPart = [](TokenKind kind) {
    return kind == TokenKind::TypeVariable || kind == TokenKind::LeftParen ||
           kind == TokenKind::Comma || kind == TokenKind::RightParen;
  };
  for (; isParameterPart(next.kind); next = nextCodeToken(text, next.span.end)) last = next;
  LocalDiagnostic error{
      .span = {word.span.begin, last.span.end},
      .title = "this `type` needs a name and `=`",
      .help =
          "write `type NAME = A | B of TYPE`, `type NAME = {FIELD : TYPE, …}` or "
          "`type NAME = TYPE`; parameters come first, as in `type ('a, 'b) NAME`"};
  if (next.kind == TokenKind::Name) {
    error.span.end = next.span.end;
    const bool hasEqualSign = nextCodeToken(text, next.span.end).kind == TokenKind::Equal;
    error.title = hasEqualSign ? "the parameters of this `type` are not well formed"
                               : "this `type` needs `=` after its name";
  } else if (isReservedWord(next.kind)) {
    error.label = fmt::format("`{}` is a reserved word", spellingOf(next.kind));
  }
  return error;
}

}  // namespace dsec
