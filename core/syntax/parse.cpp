#include "core/syntax/parse.h"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/syntax/lower.h"
#include "core/syntax/recovery/repair.h"
#include "core/syntax/source_file.h"
#include "core/text/lines.h"
#include "core/text/utf8.h"

namespace dsec {
namespace {

DeclKind kindStartedBy(TokenKind keyword) {
  constexpr auto kKeywords = std::to_array<std::pair<TokenKind, DeclKind>>({
      {TokenKind::Import, DeclKind::Import},
      {TokenKind::Principal, DeclKind::Principal},
      {TokenKind::Level, DeclKind::Level},
      {TokenKind::Policy, DeclKind::Policy},
      {TokenKind::Domain, DeclKind::Domain},
      {TokenKind::Var, DeclKind::Var},
      {TokenKind::Def, DeclKind::Def},
      {TokenKind::Thread, DeclKind::Thread},
      {TokenKind::Type, DeclKind::Type},
  });
  for (const auto& [token, kind] : kKeywords) {
    if (token == keyword) return kind;
  }
  return DeclKind::Blank;
}

/// Reads the `///` lines and the keyword. Gives the first token that is no comment.
Token readOpening(Decl& decl) {
  Token token = nextToken(decl.text, 0);
  std::string doc;
  for (; token.isComment(); token = nextToken(decl.text, token.span.end)) {
    if (token.kind != TokenKind::DocComment) continue;
    std::string_view line = token.textIn(decl.text).substr(3);
    if (line.starts_with(' ')) line.remove_prefix(1);
    doc.append(line.substr(0, line.find_last_not_of(" \t") + 1)).append("\n");
  }
  if (startsTypeDeclaration(decl.text, token)) token.kind = TokenKind::Type;
  decl.kind = kindStartedBy(token.kind);
  if (decl.kind != DeclKind::Blank) {
    if (!doc.empty()) doc.pop_back();
    decl.doc = std::move(doc);
  }
  return token;
}

Span spanOfTokensFrom(std::string_view text, Token token) {
  if (token.kind == TokenKind::EndOfText) return {};
  Span span = token.span;
  for (; token.kind != TokenKind::EndOfText; token = nextCodeToken(text, token.span.end)) {
    span.end = token.span.end;
  }
  return span;
}

/// Without a tree the name is still declared, so that its uses are not reported as well.
void declareNameAfter(Token keyword, Decl& decl) {
  if (decl.kind == DeclKind::Blank || decl.kind == DeclKind::Import) return;
  Token name = nextCodeToken(decl.text, keyword.span.end);
  while (decl.kind == DeclKind::Type && name.kind != TokenKind::Name) {
    name = nextCodeToken(decl.text, name.span.end);
  }
  if (name.kind == TokenKind::Name) decl.names.push_back(name.span);
}

bool looksLikeLineEnd(char32_t value) {
  return value == 0x85 || value == 0x2028 || value == 0x2029;
}

/// One warning a line: such characters come in groups.
void warnOfHiddenCharacters(Decl& decl) {
  const std::string_view text = decl.text;
  for (std::uint32_t offset = 0; offset < text.size(); ++offset) {
    if (isAscii(text[offset])) continue;
    const CodePoint point = codePointAt(text, offset);
    if (!isBidirectionalControl(point.value) && !looksLikeLineEnd(point.value)) continue;
    decl.faults.push_back({SyntaxFault::Kind::HiddenCharacter, {offset, offset + point.size}});
    offset = endOfLine(text, offset);
  }
}

/// The runtime corrupts its heap when one node gets 65,536 children, which only comments can cause.
/// Our trees leave them out anyway.
std::string withoutManyComments(std::string text) {
  constexpr std::size_t kTooShortForThat = std::size_t{1} << 16U;
  if (text.size() < kTooShortForThat || text.find("//") == std::string::npos) return text;
  for (Token token = nextToken(text, 0); token.kind != TokenKind::EndOfText;
       token = nextToken(text, token.span.end)) {
    if (token.isComment()) std::fill_n(text.begin() + token.span.begin, token.span.size(), ' ');
  }
  return text;
}

SyntaxTree treeOf(std::string_view text, const std::vector<Repair>& repairs, TreeParser& parser) {
  const RepairedText repaired(text, repairs);
  SyntaxTree tree = parser.parse(withoutManyComments(repaired.text()));
  if (repairs.empty()) return tree;
  for (SyntaxNode& node : tree) {
    node.span = {repaired.originalOffset(node.span.begin), repaired.originalOffset(node.span.end)};
  }
  return tree;
}

/// Parses the first `size` bytes of `text`.
Decl parseUpTo(std::size_t size, std::string text, TreeParser& parser, const ScopeReader& scope) {
  Decl decl;
  decl.text = std::move(text);
  const std::string_view code = std::string_view(decl.text).substr(0, size);
  const Token first = readOpening(decl);

  Diagnosis diagnosis = diagnose(code);
  const SyntaxTree tree =
      diagnosis.parsable ? treeOf(code, diagnosis.repairs, parser) : SyntaxTree();
  if (tree.empty()) {
    declareNameAfter(first, decl);
  } else {
    lowerDeclaration(tree.front(), decl, scope);
  }
  if (diagnosis.errors.empty() && !tree.empty()) {
    decl.span = tree.front().span;
  } else {
    decl.span = spanOfTokensFrom(decl.text, first);
    // What lowering found in a repaired text may be the fault of the repair.
    decl.faults = std::move(diagnosis.errors);
    if (decl.faults.empty() && decl.kind != DeclKind::Blank) {
      decl.faults.push_back({SyntaxFault::Kind::Unparsable, first.span});
    }
  }
  decl.broken = std::any_of(decl.faults.begin(), decl.faults.end(), [](const SyntaxFault& each) {
    return each.code() == DiagnosticCode::SyntaxError ||
           each.code() == DiagnosticCode::LimitExceeded;
  });
  if (decl.broken) {
    std::erase_if(decl.faults, [](const SyntaxFault& each) {
      return each.code() == DiagnosticCode::DiscardedValue;
    });
  }
  return decl;
}

/// The first `type` that starts a line, other than the declaration's own keyword.
std::optional<Token> typeAtMargin(const Decl& decl) {
  const std::string_view text = decl.text;
  for (std::size_t at = text.find(kTypeWord); at != std::string_view::npos;
       at = text.find(kTypeWord, at + 1)) {
    if (at > 0 && !isLineEnd(text[at - 1])) continue;
    const Token word = nextToken(text, static_cast<std::uint32_t>(at));
    const bool isKeyword = decl.kind == DeclKind::Type && at == decl.span.begin;
    if (word.span.size() == kTypeWord.size() && !isKeyword) return word;
  }
  return std::nullopt;
}

/// Whether a `type` at the margin is a name of the program's own, as in `def f type =⏎type + 1`.
bool isUsedAsName(Token word, const Decl& decl, const ScopeReader& scope) {
  if (decl.broken || decl.kind == DeclKind::Type) return false;
  const bool isTopLevel = std::any_of(decl.uses.begin(), decl.uses.end(),
                                      [&](const Use& use) { return use.span == word.span; });
  return !isTopLevel || scope(kTypeWord) != Reading::BuiltIn;
}

/// A `type` that has no `=` yet is in the text of the declaration above it, which it must not
/// spoil.
void setAsideUnfinishedType(Decl& decl, TreeParser& parser, const ScopeReader& scope) {
  const std::optional<Token> word = typeAtMargin(decl);
  if (!word) return;
  if (!isUsedAsName(*word, decl, scope)) {
    Decl above = parseUpTo(word->span.begin, decl.text, parser, scope);
    if (!above.broken) {
      decl = std::move(above);
      decl.broken = decl.kind == DeclKind::Blank;
      decl.hasUnfinishedType = true;
      decl.faults.push_back({SyntaxFault::Kind::UnfinishedType, word->span});
    }
  }
  decl.assumptions.push_back({word->span, scope(kTypeWord)});
}

}  // namespace

std::shared_ptr<const Decl> reparseDeclaration(std::string text, TreeParser& parser,
                                               const ScopeReader& scope) {
  const std::size_t size = text.size();
  auto decl = std::make_shared<Decl>(parseUpTo(size, std::move(text), parser, scope));
  setAsideUnfinishedType(*decl, parser, scope);
  warnOfHiddenCharacters(*decl);
  return decl;
}

std::shared_ptr<const Decl> parseDeclaration(std::string text) {
  TreeParser parser;
  return reparseDeclaration(std::move(text), parser);
}

SyntaxTree syntaxTreeOf(const Decl& decl) {
  TreeParser parser;
  return treeOf(decl.text, {}, parser);
}

}  // namespace dsec
