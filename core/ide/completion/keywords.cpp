#include "core/ide/completion/keywords.h"

#include <array>

#include "core/syntax/recovery/repair.h"

namespace dsec::ide {
namespace {

struct KeywordOutline {
  TokenKind keyword;
  std::string_view detail;
  std::string_view snippet;
  std::string_view label = {};  ///< Of a further snippet that starts with the keyword.
};

/// In the order in which they are offered.
constexpr auto kDeclarationOutlines = std::to_array<KeywordOutline>({
    {TokenKind::Def, "def name parameters = …", "def ${1:name} ${2:()} = $0"},
    {TokenKind::Var, "var name : type @ level = …",
     "var ${1:name} : ${2:int} @ ${3:public} = ${4:0}"},
    {TokenKind::Thread, "thread name at domain = …", "thread ${1:name} at $2 =\n\t$0"},
    {TokenKind::Type, "type name = …", "type ${1:name} = $0"},
    {TokenKind::Principal, "principal name, …", "principal $0"},
    {TokenKind::Level, "level Name = {…}", "level ${1:Name} = {$2}"},
    {TokenKind::Policy, "policy Name = {… < …}", "policy ${1:Name} = {$2 < $3}"},
    {TokenKind::Domain, "domain name allows policy", "domain ${1:name} allows ${2:{\\}}"},
    {TokenKind::Import, "import \"path\"", "import \"$1\""},
});

constexpr auto kStatementOutlines = std::to_array<KeywordOutline>({
    {TokenKind::Let, "let name = … in …", "let ${1:name} = $2 in$0"},
    {TokenKind::If, "if … then …", "if $1 then $0"},
    {TokenKind::Match, "match … with | … -> … end", "match $1 with\n| ${2:_} -> $0\nend"},
    {TokenKind::Flow, "flow policy in …", "flow $1 in $0"},
    {TokenKind::Allowed, "allowed policy then …", "allowed $1 then $0"},
    {TokenKind::Spawn, "spawn at domain do …", "spawn at $1 do $0"},
    {TokenKind::While, "while … do …", "while $1 do $0"},
    {TokenKind::Fun, "fun parameters -> …", "fun ${1:()} -> $0"},
    {TokenKind::Ref, "ref @ level …", "ref @ $0"},
    {TokenKind::If, "if … then … else …", "if $1 then $2 else $0", "if else"},
    {TokenKind::Let, "let rec name parameters = … in …", "let rec ${1:name} ${2:()} = $3 in$0",
     "let rec"},
    {TokenKind::Allowed, "allowed policy then flow policy in …",
     "allowed ${1:Policy} then flow $1 in $0", "allowed flow"},
    {TokenKind::Match, "match … with | [] -> … | first :: rest -> … end",
     "match $1 with\n| [] -> $2\n| ${3:first} :: ${4:rest} -> $0\nend", "match list"},
});

constexpr auto kPlainKeywords = std::to_array(
    {TokenKind::Then,       TokenKind::Else,        TokenKind::In,       TokenKind::Do,
     TokenKind::With,       TokenKind::End,         TokenKind::At,       TokenKind::Allows,
     TokenKind::Public,     TokenKind::All,         TokenKind::Rec,      TokenKind::Not,
     TokenKind::True,       TokenKind::False,       TokenKind::IntType,  TokenKind::BoolType,
     TokenKind::StringType, TokenKind::UnitType,    TokenKind::ListType, TokenKind::Reads,
     TokenKind::Writes,     TokenKind::Termination, TokenKind::Position, TokenKind::Requires,
     TokenKind::Declares,   TokenKind::Of});

CompletionItem outlineItem(const KeywordOutline& outline) {
  const std::string word(spellingOf(outline.keyword));
  const bool isFurther = !outline.label.empty();
  return {.label = isFurther ? std::string(outline.label) : word,
          .kind = isFurther ? CompletionItem::Kind::Snippet : CompletionItem::Kind::Keyword,
          .detail = std::string(outline.detail),
          .text = word,
          .snippet = std::string(outline.snippet)};
}

CompletionItem plainKeywordItem(TokenKind kind) {
  const std::string word(spellingOf(kind));
  const bool isType = kind >= TokenKind::UnitType && kind <= TokenKind::ListType;
  return {.label = word,
          .kind = isType ? CompletionItem::Kind::Type : CompletionItem::Kind::Keyword,
          .text = word};
}

}  // namespace

std::vector<CompletionItem> declarationKeywords() {
  std::vector<CompletionItem> items;
  items.reserve(kDeclarationOutlines.size());
  for (const KeywordOutline& outline : kDeclarationOutlines) items.push_back(outlineItem(outline));
  return items;
}

CompletionItem atomicKeyword() {
  return {.label = "atomic", .detail = "atomic (…)", .text = "atomic", .snippet = "atomic ($0)"};
}

CompletionItem libraryKeyword() { return {.label = "std", .detail = "the library", .text = "std"}; }

std::vector<CompletionItem> continuingKeywords(const UnfinishedCode& unfinished,
                                               const Continuation& continuation) {
  const ParseState& state = continuation.state;
  // The grammar has `!true` and `let true = …`, but nobody wants them.
  const bool wantsBooleans =
      continuation.previous != TokenKind::Bang && continuation.previous != TokenKind::Let;
  const TokenKind awaited = nextToComplete(state);
  std::vector<CompletionItem> items;
  for (const TokenKind kind : kPlainKeywords) {
    const bool isBoolean = kind == TokenKind::True || kind == TokenKind::False;
    if (!state.accepts(kind) || (isBoolean && !wantsBooleans)) continue;
    const bool leads = kind == awaited && isReservedWord(kind);
    items.insert(leads ? items.begin() : items.end(), plainKeywordItem(kind));
  }
  // People start the next statement before they go back for the `;`.
  const bool startsStatement = unfinished.startsLine() && state.accepts(TokenKind::Semicolon);
  for (const KeywordOutline& outline : kStatementOutlines) {
    if (startsStatement || state.accepts(outline.keyword)) items.push_back(outlineItem(outline));
  }
  return items;
}

}  // namespace dsec::ide
