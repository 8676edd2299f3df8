#include "core/diagnostics/syntax/other_languages.h"

#include <fmt/format.h>

#include <array>

#include "core/syntax/fixed_tokens.h"
#include "core/text/difference.h"

namespace dsec {
namespace {

struct WordHint {
  std::string_view words;  ///< Each between spaces.
  std::string_view hint;
};

constexpr auto kForeignDeclarations = std::to_array<WordHint>({
    {" let val const fn fun func function proc ",
     "at the top of a file, a function or constant is written `def NAME PARAMETERS = BODY`"},
    {" include use using open require from ", "write `import \"PATH\"`, or `import std`"},
    {" type struct class enum data record and ",
     "a type is declared as `type NAME = A | B of TYPE` or `type NAME = {FIELD : TYPE, …}`"},
    {" module ", "there are no modules: put the declarations in a file, and `import` it"},
    {" main spawn ", "code runs in a thread: `thread NAME at DOMAIN = BODY`"},
});

constexpr auto kForeignWords = std::to_array<WordHint>({
    {" elif elsif elseif ", "write `else if`"},
    {" for foreach loop ", "loop with `while CONDITION do STATEMENT`, or with recursion"},
    {" case switch ", "write `match VALUE with | PATTERN -> BODY end`"},
    {" lambda function fn ", "write `fun PARAMETERS -> BODY`"},
    {" return ", "there is no `return`: the result of a function is its last statement"},
    {" mutable ", "fields do not change, but a field may be a cell: `{count : int ref @ LEVEL}`"},
    {" begin ", "group statements with parentheses"},
    {" when where ", "an arm has no guard: test with `if` in its body"},
});

template <std::size_t Size>
std::string_view hintForWord(const std::array<WordHint, Size>& table, std::string_view word) {
  const std::string spaced = fmt::format(" {} ", word);
  for (const WordHint& entry : table) {
    if (entry.words.find(spaced) != std::string_view::npos) return entry.hint;
  }
  return {};
}

/// The keyword of a declaration that is one slip of the finger from `word`, if any.
std::string_view misspeltKeyword(std::string_view word) {
  for (const auto& [kind, keyword] : kFixedTokens) {
    if (!startsDeclaration(kind)) continue;
    const auto [typed, meant] = differenceBetween(word, keyword);
    const bool swapped = typed.size() == 2 && meant.size() == 2 &&
                         word[typed.begin] == keyword[meant.begin + 1] &&
                         word[typed.begin + 1] == keyword[meant.begin];
    if (word != keyword && (swapped || (typed.size() <= 1 && meant.size() <= 1))) return keyword;
  }
  return {};
}

/// An operator of another language that reads as two of ours.
std::string_view hintForOperator(const Mistake& mistake) {
  constexpr auto kOperators = std::to_array<WordHint>({
      {" += -= *= /= %= ", "write it out, as in `x := !x + 1`"},
      {" === ", "compare with `==`"},
      {" !== <> ", "`not equal` is written `!=`"},
      {" ++ ", "join strings with `^`, and count with `x := !x + 1`"},
      {" ** ", "there is no operator for powers"},
      {" << >> ", "there are no operators on bits"},
      {" |> ", "there is no pipe: call a function as `f x`"},
      {" ;; ", "one `;` is enough, and a declaration needs none"},
  });
  const auto hintForPair = [&](Token first, Token second) -> std::string_view {
    if (first.span.end != second.span.begin || first.span.size() == 0 || second.span.size() == 0) {
      return {};
    }
    const Span both{first.span.begin, second.span.end};
    return hintForWord(kOperators, mistake.text.substr(both.begin, both.size()));
  };
  const std::string_view hint = hintForPair(mistake.previous, mistake.found);
  return hint.empty() ? hintForPair(mistake.found, mistake.following()) : hint;
}

std::string_view hintForLevelOrPolicy(const Mistake& mistake) {
  const TokenKind found = mistake.found.kind;
  const TokenKind previous = mistake.previous.kind;
  const bool inExpression = mistake.permits(TokenKind::Bang) || mistake.permits(TokenKind::Star);
  if (inExpression || mistake.state.openRecord()) return {};
  if (mistake.permits(TokenKind::Less)) {
    return "a policy is made of pairs `a < b`: what `a` may read may flow to `b`";
  }
  const bool inBraces = previous == TokenKind::Less || mistake.permits(TokenKind::RightBrace);
  if (inBraces && (found == TokenKind::LeftBrace || found == TokenKind::All)) {
    return "only principals stand between braces, not levels: write `{a < b, a < c}`";
  }
  if (inBraces && found == TokenKind::Public) {
    return "`public` is everyone: it is a level by itself, or the right side of a pair";
  }
  if (found == TokenKind::Less && mistake.permits(TokenKind::Plus)) {
    return "pairs go between braces: `{a < b}`";
  }
  if (found == TokenKind::Less && inBraces) {
    return "a level lists principals, as in `{a, b}`; a policy lists pairs, as in `{a < b, b < c}`";
  }
  if (found == TokenKind::Comma && mistake.permits(TokenKind::Plus))
    return "join policies with `+`";
  if (found == TokenKind::All) return "`all` is a policy; the level of everyone is `public`";
  if (found == TokenKind::Public && mistake.permits(TokenKind::All)) {
    return "`public` is a level; a policy that releases to everyone is `{a < public}`";
  }
  return {};
}

std::string_view hintForType(const Mistake& mistake) {
  const TokenKind found = mistake.found.kind;
  if (mistake.permits(TokenKind::Reads)) {
    return "a bound lists `reads`, `writes`, `termination` or `position` with a level, and "
           "`requires` or `declares` with a policy";
  }
  if (mistake.previous.kind == TokenKind::Of && found == TokenKind::LeftBrace) {
    return "declare the record as a type of its own, and name it here";
  }
  if (mistake.permits(TokenKind::UnitType) && found != TokenKind::EndOfText) {
    return "types are `unit`, `bool`, `int`, `string`, `'a`, `T list`, `T ref @ LEVEL`, `T * U`, "
           "`T -> U`, and those that `type` declares";
  }
  if (mistake.permits(TokenKind::Of) && found != TokenKind::EndOfText && found != TokenKind::Less) {
    return "a constructor's payload follows `of`, as in `Put of string * int`";
  }
  if (!mistake.permits(TokenKind::ListType)) return {};
  if (found == TokenKind::Bar && mistake.permits(TokenKind::EndOfText)) {
    return "each case of a variant is a name, with `of` before its payload: `A of int | B`";
  }
  if (found == TokenKind::Less || found == TokenKind::TypeVariable) {
    return "the arguments of a type come before its name: `int list`, `('a, 'b) pair`";
  }
  if (found == TokenKind::Comma) {
    return "a tuple type is `T * U`, and typed parameters each have parentheses: `(a : T) (b : U)`";
  }
  if (found == TokenKind::Equal && mistake.permits(TokenKind::AtSign) &&
      mistake.stacked(2) == TokenKind::Ref) {
    return "a `var` is a cell already: leave out `ref`";
  }
  return {};
}

std::string_view hintForHeader(const Mistake& mistake) {
  const TokenKind found = mistake.found.kind;
  if (found == TokenKind::Rec && mistake.previous.kind == TokenKind::Def) {
    return "every `def` may call itself: leave out `rec`";
  }
  if (found == TokenKind::Equal && mistake.stacked(1) == TokenKind::Rec) {
    return "`let rec` defines a function: write `let rec f x = …`";
  }
  if (mistake.previous.kind == TokenKind::Import)
    return "write `import \"policy.dsec\"`, or `import std` for the library";
  if (mistake.permits(TokenKind::Allows)) return "write `domain NAME allows POLICY`";
  if (found == TokenKind::Bar && mistake.permits(TokenKind::Arrow) &&
      mistake.permits(TokenKind::Cons)) {
    return "an arm has one pattern: give each case its own `->`, or end with `| _ ->`";
  }
  if (!mistake.permits(TokenKind::Equal)) return {};
  if (found == TokenKind::Assign) return "`=` gives a name its value; `:=` only writes to a cell";
  if (found == TokenKind::Arrow)
    return "the type of the result follows `:`, and the body follows `=`";
  if (found == TokenKind::Colon) return "a name with a type needs parentheses: `(x : int)`";
  if (found == TokenKind::Comma && mistake.permits(TokenKind::Underscore)) {
    return "parameters are separated by spaces, and a tuple needs parentheses";
  }
  return {};
}

std::string_view hintForExpression(const Mistake& mistake) {
  if (!mistake.permits(TokenKind::Bang) && !mistake.permits(TokenKind::Semicolon)) return {};
  const TokenKind needed = nextToComplete(mistake.state);
  switch (mistake.found.kind) {
    case TokenKind::Equal:
      if (needed == TokenKind::Name) return {};
      if (mistake.following().kind == TokenKind::Greater) return "write `fun x -> …`";
      return mistake.wanted() == TokenKind::EqualEqual
                 ? "compare with `==`"
                 : "write to a cell with `:=`, compare with `==`, or name a value with `let`";
    case TokenKind::AtSign:
      return needed == TokenKind::Name ? ""
                                       : "join two lists with `append xs ys`, from `import std`";
    case TokenKind::Underscore: return "`_` stands only in patterns; it has no value";
    case TokenKind::Var:
    case TokenKind::Def:
      if (mistake.following().kind != TokenKind::Name) return {};
      return "inside a declaration, write `let NAME = VALUE in`; `ref @ LEVEL VALUE` makes a cell";
    case TokenKind::End:
      if (needed == TokenKind::Name) return {};
      return "only `match` has an `end`; group statements with parentheses";
    case TokenKind::Else:
      if (needed == TokenKind::Name || mistake.previous.kind == TokenKind::Semicolon) return {};
      if (needed == TokenKind::Then || needed == TokenKind::End) return {};
      return "`;` ends an `if`: put parentheses around a branch of several statements";
    case TokenKind::Bar:
      return needed == TokenKind::Name || needed == TokenKind::With ? "" : "`or` is written `||`";
    case TokenKind::Arrow:
      return needed == TokenKind::End ? "each arm starts with `|`" : "write `fun x -> …`";
    case TokenKind::Colon:
      return needed == TokenKind::Then || needed == TokenKind::Do
                 ? ""
                 : "a value with a type needs parentheses: `(x : int)`; add to a list with `::`";
    case TokenKind::Comma:
      return needed == TokenKind::Name || mistake.previous.kind == TokenKind::Comma
                 ? ""
                 : "a tuple needs parentheses, and arguments are separated by spaces";
    case TokenKind::Star:
      return needed == TokenKind::Name && mistake.following().span.begin == mistake.found.span.end
                 ? "read a cell with `!`"
                 : "";
    default: return {};
  }
}

std::string_view hintForWordsOnLine(const Mistake& mistake) {
  const Span line = mistake.lineSoFar();
  for (Token token = nextToken(mistake.text, line.begin); token.span.end < line.end;
       token = nextToken(mistake.text, token.span.end)) {
    const std::string_view hint = hintForWord(kForeignWords, token.textIn(mistake.text));
    if (token.kind == TokenKind::Name && !hint.empty()) return hint;
    if (token.textIn(mistake.text) == "and" && mistake.found.kind == TokenKind::Equal &&
        nextToken(mistake.text, token.span.end) == mistake.previous) {
      return "there is no `and`: each `type` or `def` may name any other, in any order";
    }
  }
  return {};
}

}  // namespace

std::optional<LocalDiagnostic> explainRecordHabit(const Mistake& mistake) {
  const std::optional<Token> brace = mistake.state.openRecord();
  if (!brace) return std::nullopt;
  if (mistake.found.kind == TokenKind::Semicolon && mistake.permits(TokenKind::RightBrace)) {
    return LocalDiagnostic{.span = mistake.found.span,
                           .title = "fields are separated by `,`, not `;`",
                           .help = "write a comma here, and between the other fields"};
  }
  const Token first = nextCodeToken(mistake.text, brace->span.end);
  const TokenKind second = nextCodeToken(mistake.text, first.span.end).kind;
  const bool followsLoneName = mistake.previous.kind == TokenKind::Name &&
                               mistake.permits(TokenKind::Equal) &&
                               !mistake.permits(TokenKind::RightBrace);
  if (followsLoneName &&
      (mistake.found.kind == TokenKind::Comma || mistake.found.kind == TokenKind::RightBrace ||
       mistake.found.kind == TokenKind::Colon)) {
    const std::string_view name = mistake.previous.textIn(mistake.text);
    return LocalDiagnostic{
        .span = mistake.previous.span,
        .title = fmt::format("the field {} needs `=` and a value", mistake.quote(mistake.previous)),
        .help = mistake.found.kind == TokenKind::Colon
                    ? "a record is `{NAME = VALUE, …}`; `:` is for its type"
                    : fmt::format("write `{0} = {0}`; only a pattern can leave that out", name)};
  }
  const bool startsWithKeyword = first == mistake.found && isReservedWord(first.kind) &&
                                 mistake.permits(TokenKind::Bang) && second != TokenKind::Equal;
  const bool goesOnAsStatement =
      mistake.permits(TokenKind::With) && !mistake.permits(TokenKind::Semicolon) &&
      (mistake.found.kind == TokenKind::Assign || mistake.found.kind == TokenKind::Semicolon ||
       mistake.found.kind == TokenKind::RightBrace);
  if (!startsWithKeyword && !goesOnAsStatement) return std::nullopt;
  return LocalDiagnostic{.span = brace->span,
                         .title = "braces make a record, as in `{NAME = VALUE, …}`",
                         .help = "group statements with parentheses, not braces"};
}

std::string_view hintForJoinedLevels(const Mistake& mistake) {
  const std::string_view found = mistake.found.textIn(mistake.text);
  if (found != "&" && found != "&&" && found != "|" && found != "||" && found != "+") return {};
  const bool isInSet = mistake.permits(TokenKind::RightBrace) && !mistake.state.openRecord();
  // What stands before the name or the set that has just ended.
  std::size_t depth = 0;
  if (mistake.previous.kind == TokenKind::RightBrace) {
    while (depth < mistake.state.entries().size() && mistake.stacked(depth) != TokenKind::LeftBrace)
      ++depth;
  }
  const TokenKind before = mistake.stacked(depth + 1);
  const bool followsLevel = before == TokenKind::AtSign ||
                            mistake.stacked(depth + 3) == TokenKind::Level ||
                            (before >= TokenKind::Reads && before <= TokenKind::Position);
  if (followsLevel || (isInSet && !mistake.permits(TokenKind::Less))) {
    return "no operator combines levels: a level lists all who may read it, as in `{alice, bob}`";
  }
  const bool followsPolicy = mistake.permits(TokenKind::Plus) && !mistake.permits(TokenKind::Star);
  return followsPolicy ? "join policies with `+`" : "";
}

std::string hintFor(const Mistake& mistake) {
  for (const auto find : {hintForJoinedLevels, hintForOperator, hintForWordsOnLine, hintForType,
                          hintForHeader, hintForLevelOrPolicy, hintForExpression}) {
    if (const std::string_view hint = find(mistake); !hint.empty()) return std::string(hint);
  }
  return {};
}

std::optional<Token> falseDeclarationStart(const Mistake& mistake) {
  if (mistake.state.entries().empty()) return mistake.found;
  // The first word of a later line. Where it might belong to a body, it must be at the margin.
  const Span line = mistake.lineSoFar();
  const Token word = nextToken(mistake.text, line.begin);
  const bool inBody = mistake.permits(TokenKind::Semicolon) || word != mistake.found;
  if (inBody && word.span.begin != line.begin) return std::nullopt;
  if (line.begin <= mistake.state.entries().front().span.begin) return std::nullopt;
  const std::string_view spelling = word.textIn(mistake.text);
  if (word == mistake.found) {
    const bool continuesAbove = mistake.cured && mistake.repair.dropped.size() == 0;
    if (!mistake.permits(TokenKind::EndOfText) || continuesAbove) return std::nullopt;
    if (word.kind == TokenKind::Else || word.kind == TokenKind::End) return std::nullopt;
    const bool isWord = word.kind == TokenKind::Name || isReservedWord(word.kind);
    return isWord ? std::optional(word) : std::nullopt;
  }
  const bool foreign =
      !misspeltKeyword(spelling).empty() || !hintForWord(kForeignDeclarations, spelling).empty();
  return word.kind == TokenKind::Name && foreign ? std::optional(word) : std::nullopt;
}

std::string hintForDeclaration(std::string_view word) {
  if (const auto hint = hintForWord(kForeignDeclarations, word); !hint.empty()) {
    return std::string(hint);
  }
  if (const std::string_view keyword = misspeltKeyword(word); !keyword.empty()) {
    return fmt::format("did you mean `{}`?", keyword);
  }
  return "a declaration starts with `import`, `principal`, `level`, `policy`, `domain`, `var`, "
         "`def`, `thread` or `type`";
}

}  // namespace dsec
